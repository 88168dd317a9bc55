package dev.sluice.internal.sandbox;

import dev.sluice.api.Json;
import dev.sluice.api.port.OutboundHttp.Header;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How an invocation ended. */
public sealed interface Outcome {
    /** The function let the event pass. Each part is null unless the function changed it. */
    record Passed(@Nullable Json message, @Nullable String channel) implements Outcome {
        public static final Passed UNCHANGED = new Passed(null, null);
    }

    /** The function called {@code abort}, with the text it gave or an empty one. */
    record Aborted(String reason) implements Outcome {}

    /** A request function's reply. */
    @SuppressWarnings("ArrayRecordComponent") // A body is handed over, never compared.
    record Responded(int status, List<Header> headers, byte[] body) implements Outcome {}

    /**
     * The function did not do its job.
     *
     * @param stack lines that point into the user's files, or nothing
     */
    record Failed(Cause cause, String message, String stack) implements Outcome {
        public static final Failed PARKED_TOO_MUCH =
                new Failed(Cause.UNAVAILABLE, "its invocations that are awaiting hold too much memory");

        public Failed(Cause cause, String message) {
            this(cause, message, "");
        }

        /** The message with the stack below it. */
        public String details() {
            return stack.isEmpty() ? message : message + "\n" + stack;
        }
    }

    enum Cause {
        /** The message is the script's own, and may hold anything that the script knew. */
        THREW,
        /** It gave no verdict, or one that cannot be carried out. */
        BAD_RESULT,
        OVER_BUDGET,
        /** It was not run, because of how the function behaved before. Trying again later may work. */
        SUSPENDED,
        /** Through no fault of this invocation. Trying again may work. */
        UNAVAILABLE
    }
}
