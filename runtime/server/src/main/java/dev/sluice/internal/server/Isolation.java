package dev.sluice.internal.server;

import dev.sluice.api.SluiceModule;
import dev.sluice.internal.graal.GraalEngine;
import dev.sluice.internal.process.ProcessSandboxes;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.supervision.ThreadSandboxes;
import java.util.List;

/** Starts the sandboxes, on threads or in child processes. */
public final class Isolation {
    private Isolation() {}

    /** Does the slow part of starting sandboxes on threads in the background. */
    public static void startEngineAhead() {
        GraalEngine.startAhead();
    }

    static Sandboxes onThreads(GraalEngine engine) {
        // The launcher sets this for the commands that it means to run compiled.
        if (Boolean.getBoolean("sluice.compiler")) {
            engine.warnUnlessCompiling();
        }
        return new ThreadSandboxes(engine);
    }

    static Sandboxes of(ServerBuilder settings) {
        // Children load their own, but a bad jar is then reported here, once.
        List<SluiceModule> modules = settings.loadModules();
        if (settings.childHeapBytes == null) {
            return onThreads(new GraalEngine(modules, settings.inspector));
        }
        List<String> jars = settings.moduleJars == null
                ? List.of()
                : List.of(settings.moduleJars.toAbsolutePath().toString());
        return new ProcessSandboxes(SandboxChild.command(SandboxChild.class, settings.childHeapBytes, jars));
    }
}
