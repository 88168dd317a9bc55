package dev.sluice.cli;

import dev.sluice.sandbox.Sandboxes;
import dev.sluice.sandbox.graal.GraalSandboxes;
import dev.sluice.sandbox.process.ProcessSandboxes;
import java.util.List;
import java.util.Map;

/** Starts the sandboxes, with the built-in modules and the user's. */
final class Engines {
    private Engines() {}

    /** Reading a command line takes long enough to start the engine meanwhile. A wrong guess costs only time. */
    static void prepareFor(List<String> arguments, Map<String, String> environment) {
        boolean runsFunctions = !arguments.isEmpty()
                && List.of("serve", "dev", "run", "check", "test").contains(arguments.getFirst());
        boolean inChildren = arguments.contains("process")
                || arguments.contains("--isolation=process")
                || "process".equals(environment.get("SLUICE_ISOLATION"));
        if (runsFunctions && !inChildren) {
            GraalSandboxes.prepare();
        }
    }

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
