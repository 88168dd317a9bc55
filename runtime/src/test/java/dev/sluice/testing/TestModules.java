package dev.sluice.testing;

import dev.sluice.api.SluiceModule;
import dev.sluice.sandbox.Sandboxes;
import dev.sluice.sandbox.graal.GraalSandboxes;
import java.util.ServiceLoader;
import java.util.stream.Stream;

public final class TestModules {
    private TestModules() {}

    /** Sandboxes with the standard modules and {@link GateModule}. */
    public static Sandboxes inThisProcess() {
        return new GraalSandboxes(Stream.concat(
                        ServiceLoader.load(SluiceModule.class).stream().map(ServiceLoader.Provider::get),
                        Stream.of(new GateModule()))
                .toList());
    }
}
