package dev.sluice.internal.standard;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Other people's test suites, which are not in this repository. */
final class Conformance {
    private Conformance() {}

    /** Skips the test if the file is absent. */
    static String read(String name) throws IOException {
        Path file = Path.of(System.getProperty("sluice.root"))
                .resolve(System.getenv().getOrDefault("SLUICE_CONFORMANCE_DIR", "../shared/conformance"))
                .resolve(name);
        assumeTrue(Files.exists(file), file + " is absent: set SLUICE_CONFORMANCE_DIR");
        return Files.readString(file);
    }
}
