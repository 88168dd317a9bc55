package dev.sluice.testing;

import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.graal.GraalEngine;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.supervision.ThreadSandboxes;
import java.util.ServiceLoader;
import java.util.stream.Stream;

public final class TestModules {
    private TestModules() {}

    /** Has a bug of the kind that quotes its argument. */
    private static final class Faulty implements SluiceModule {
        @Override
        public String name() {
            return "faulty";
        }

        @Override
        public void define(Exports exports) {
            exports.function(
                    "number", call -> Integer.parseInt(call.argument(0, "text").asString()));
        }
    }

    /** Sandboxes with the standard modules and those for tests. */
    public static Sandboxes inThisProcess() {
        return new ThreadSandboxes(new GraalEngine(Stream.concat(
                        ServiceLoader.load(SluiceModule.class).stream().map(ServiceLoader.Provider::get),
                        Stream.of(new GateModule(), new Faulty()))
                .toList()));
    }
}
