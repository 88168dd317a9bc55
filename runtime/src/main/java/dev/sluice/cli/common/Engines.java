package dev.sluice.cli.common;

import dev.sluice.cli.serve.IsolationOptions;
import dev.sluice.internal.graal.GraalEngine;
import dev.sluice.internal.process.ProcessSandboxes;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.server.SandboxChild;
import dev.sluice.internal.supervision.ThreadSandboxes;
import java.util.List;
import java.util.Map;

/** Starts the sandboxes, with the built-in modules and the user's. */
public final class Engines {
    private Engines() {}

    /** Reading a command line takes long enough to start the engine meanwhile. A wrong guess costs only time. */
    public static void prepareFor(List<String> arguments, Map<String, String> environment) {
        boolean runsFunctions = !arguments.isEmpty()
                && List.of("serve", "dev", "run", "check", "test").contains(arguments.getFirst());
        boolean inChildren = arguments.contains("process")
                || arguments.contains("--isolation=process")
                || "process".equals(environment.get("SLUICE_ISOLATION"));
        if (runsFunctions && !inChildren) {
            GraalEngine.startAhead();
        }
    }

    public static Sandboxes start(IsolationOptions isolation, ModuleOptions modules) {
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

    public static Sandboxes start(ModuleOptions modules) {
        GraalEngine engine = new GraalEngine(modules.load());
        // The launcher sets this for the commands that it means to run compiled.
        if (Boolean.getBoolean("sluice.compiler")) {
            engine.warnUnlessCompiling();
        }
        return new ThreadSandboxes(engine);
    }
}
