package dev.sluice.internal.server;

import dev.sluice.api.SluiceModule;
import dev.sluice.internal.graal.GraalEngine;
import dev.sluice.internal.process.ProcessSandboxes;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.supervision.SpareCores;
import dev.sluice.internal.supervision.ThreadSandboxes;
import java.util.List;

/** Starts the sandboxes, on threads or in child processes. */
public final class Isolation {
    /** The launcher sets this for the commands that it means to run compiled. */
    private static final boolean IS_LONG_COMMAND = Boolean.getBoolean("sluice.compiler");

    private Isolation() {}

    /** Does the slow part of starting sandboxes on threads in the background. */
    public static void startEngineAhead() {
        GraalEngine.startAhead();
    }

    static Sandboxes onThreads(GraalEngine engine) {
        return onThreads(engine, SpareCores.none());
    }

    /** A server in a JVM of its own may use idle cores. An embedder's are not Sluice's to give. */
    static Sandboxes forServer(GraalEngine engine) {
        return onThreads(engine, IS_LONG_COMMAND ? SpareCores.ofMachine() : SpareCores.none());
    }

    private static Sandboxes onThreads(GraalEngine engine, SpareCores spareCores) {
        if (IS_LONG_COMMAND) {
            engine.warnUnlessCompiling();
        }
        return new ThreadSandboxes(engine, spareCores);
    }

    static Sandboxes of(ServerBuilder settings) {
        // Children load their own, but a bad jar is then reported here, once.
        List<SluiceModule> modules = settings.loadModules();
        if (settings.childHeapBytes == null) {
            return forServer(new GraalEngine(modules, settings.inspector));
        }
        List<String> jars = settings.moduleJars == null
                ? List.of()
                : List.of(settings.moduleJars.toAbsolutePath().toString());
        return new ProcessSandboxes(SandboxChild.command(SandboxChild.class, settings.childHeapBytes, jars));
    }
}
