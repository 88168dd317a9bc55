package dev.sluice.sandbox.graal;

import dev.sluice.sandbox.Outcome.Cause;
import dev.sluice.sandbox.Outcome.Failed;
import dev.sluice.sandbox.Program;
import org.graalvm.polyglot.PolyglotException;
import org.slf4j.LoggerFactory;

/** Turns what the engine or the JVM throws into failures that users can read. */
final class Faults {
    private Faults() {}

    /** For what came out of an entry, past the {@code catch} around the handler. */
    static Failed escaped(Program program, Scripts scripts, Throwable thrown) {
        Throwable cause = thrown instanceof PolyglotException e && e.isHostException() ? e.asHostException() : thrown;
        if (cause instanceof StackOverflowError
                || String.valueOf(cause.getMessage()).contains("call stack size")) {
            return new Failed(Cause.THREW, "RangeError: Maximum call stack size exceeded");
        } else if (cause instanceof OutOfMemoryError
                || (cause instanceof PolyglotException e && e.isResourceExhausted())) {
            return new Failed(Cause.OVER_BUDGET, "it ran out of memory");
        } else if (cause instanceof PolyglotException e && !e.isInternalError()) {
            return scripts.failure(String.valueOf(e.getMessage()), "");
        }
        return internal(program, thrown);
    }

    static Failed internal(Program program, Throwable fault) {
        LoggerFactory.getLogger(Faults.class).error("A sandbox of function '{}' broke", program.name(), fault);
        return new Failed(Cause.UNAVAILABLE, "its sandbox broke; the server's log has the details");
    }
}
