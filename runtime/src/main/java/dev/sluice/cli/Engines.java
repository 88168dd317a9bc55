package dev.sluice.cli;

import dev.sluice.sandbox.Sandboxes;
import dev.sluice.sandbox.graal.GraalSandboxes;
import dev.sluice.sandbox.process.ProcessSandboxes;
import java.util.List;

/** Starts the sandboxes, with the built-in modules and the user's. */
final class Engines {
    private Engines() {}

    static Sandboxes start(IsolationOptions isolation, ModuleOptions modules) {
        return switch (isolation.level) {
            case THREAD -> start(modules);
            case PROCESS -> {
                // A bad jar is reported here, once, and not by every child.
                modules.load();
                List<String> folder = modules.folder == null
                        ? List.of()
                        : List.of(modules.folder.toAbsolutePath().toString());
                yield new ProcessSandboxes(SandboxChild.command(SandboxChild.class, isolation.heapBytes, folder));
            }
        };
    }

    static Sandboxes start(ModuleOptions modules) {
        GraalSandboxes sandboxes = new GraalSandboxes(modules.load());
        // The launcher sets this for the commands that it means to run compiled.
        if (Boolean.getBoolean("sluice.compiler")) {
            sandboxes.warnUnlessCompiling();
        }
        return sandboxes;
    }
}
