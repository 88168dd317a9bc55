package dev.sluice.internal.graal;

import dev.sluice.api.SluiceModule;
import dev.sluice.internal.sandbox.Outcome.Cause;
import dev.sluice.internal.sandbox.Outcome.Failed;
import dev.sluice.internal.sandbox.Program;
import dev.sluice.internal.supervision.Debugger;
import dev.sluice.internal.supervision.Invocation;
import dev.sluice.internal.supervision.PreparedProgram;
import dev.sluice.internal.supervision.ScriptContext;
import dev.sluice.internal.supervision.ScriptEngine;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.graalvm.polyglot.PolyglotException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** GraalJS with a set of modules. Its contexts share one body of compiled code. */
public final class GraalEngine implements ScriptEngine {
    private final ModuleCatalog modules;
    private final CompletableFuture<SharedEngine> engine;
    private final @Nullable Inspector inspector;

    public GraalEngine(Iterable<SluiceModule> modules) {
        this(modules, null);
    }

    public GraalEngine(Iterable<SluiceModule> modules, @Nullable Inspector inspector) {
        this.modules = new ModuleCatalog(modules);
        this.inspector = inspector;
        this.engine = inspector == null
                ? SharedEngine.take()
                : CompletableFuture.completedFuture(SharedEngine.inspected(inspector));
    }

    /** Does the slow part of making the next of these in the background. */
    public static void startAhead() {
        SharedEngine.prepare();
    }

    /** Starts counting statements, which slows every script from then on. */
    public EngineCoverage measureCoverage() {
        return new EngineCoverage(engine.join());
    }

    /** Says so if the compiler, which a long-running command counts on, did not load. */
    public void warnUnlessCompiling() {
        var _ = engine.thenAccept(shared -> {
            if (!shared.compiles()) {
                LoggerFactory.getLogger(GraalEngine.class)
                        .warn("The Graal compiler did not load, so functions are interpreted, which is slower."
                                + " It needs a HotSpot JDK from 25.0.1 on.");
            }
        });
    }

    @Override
    public PreparedProgram prepare(Program program) {
        return new Prepared(program);
    }

    @Override
    public String description() {
        return engine.join().compiles() ? "GraalJS with the Graal compiler" : "GraalJS, interpreted";
    }

    @Override
    public @Nullable Debugger debugger() {
        return inspector;
    }

    @Override
    public void close() {
        if (inspector != null) {
            inspector.close();
        }
        engine.join().engine().close(true);
    }

    private final class Prepared implements PreparedProgram {
        private final Program program;
        private final Scripts scripts;

        Prepared(Program program) {
            this.program = program;
            this.scripts = new Scripts(program.code(), inspector == null ? null : inspector.project());
        }

        @Override
        public ScriptContext newContext(BiConsumer<Invocation, Runnable> resumer) {
            return new Realm(engine.join(), modules, program, scripts, resumer);
        }

        @Override
        public String withUsersPlaces(String text) {
            return scripts.withUsersPlaces(text);
        }

        @Override
        public @Nullable Failed explain(Throwable thrown) {
            Throwable cause =
                    thrown instanceof PolyglotException e && e.isHostException() ? e.asHostException() : thrown;
            if (cause instanceof StackOverflowError
                    || String.valueOf(cause.getMessage()).contains("call stack size")) {
                return new Failed(Cause.THREW, "RangeError: Maximum call stack size exceeded");
            } else if (cause instanceof OutOfMemoryError
                    || (cause instanceof PolyglotException e && e.isResourceExhausted())) {
                return new Failed(Cause.OVER_BUDGET, "it ran out of memory");
            }
            return cause instanceof PolyglotException e && !e.isInternalError()
                    ? scripts.failure(String.valueOf(e.getMessage()), "")
                    : null;
        }
    }
}
