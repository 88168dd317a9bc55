package dev.sluice.internal.server;

import dev.sluice.internal.process.ProcessSandboxes;
import dev.sluice.internal.process.SandboxService;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.testing.GateModule;
import dev.sluice.testing.TestModules;
import java.nio.file.Path;
import java.util.List;

/** A sandbox process that also has the tests' modules. */
public final class TestChild {
    private TestChild() {}

    public static Sandboxes sandboxes() {
        return new ProcessSandboxes(SandboxChild.command(
                TestChild.class, 512 << 20, List.of(GateModule.folder().toString())));
    }

    static void main(String[] arguments) {
        GateModule.followFolder(Path.of(arguments[0]));
        SandboxService.serve(Path.of(arguments[1]), TestModules.inThisProcess());
    }
}
