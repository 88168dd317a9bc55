package dev.sluice.cli;

import dev.sluice.api.SluiceModule;
import dev.sluice.sandbox.Sandboxes;
import dev.sluice.sandbox.graal.GraalSandboxes;
import dev.sluice.sandbox.process.ProcessSandboxes;
import java.util.List;
import java.util.ServiceLoader;

/** Starts the sandboxes, with every module on the class path. */
final class Engines {
    private Engines() {}

    static Sandboxes start(IsolationOptions isolation) {
        return switch (isolation.level) {
            case THREAD -> start();
            case PROCESS ->
                new ProcessSandboxes(SandboxChild.command(SandboxChild.class, isolation.heapBytes, List.of()));
        };
    }

    static Sandboxes start() {
        GraalSandboxes sandboxes = new GraalSandboxes(ServiceLoader.load(SluiceModule.class));
        // The launcher sets this for the commands that it means to run compiled.
        if (Boolean.getBoolean("sluice.compiler")) {
            sandboxes.warnUnlessCompiling();
        }
        return sandboxes;
    }
}
