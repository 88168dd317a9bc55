package dev.sluice.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;

/** Holds part of the public surface against a file that lists it, one fact on each line. */
final class Pin {
    static final Path FOLDER = Path.of("src/test/resources/release").toAbsolutePath();
    static final Path PROJECT = FOLDER.resolve("project");

    private Pin() {}

    static void check(String name, Collection<String> facts) throws IOException {
        List<String> found = facts.stream().distinct().toList();
        Path current = Folders.write(Path.of("target/release", name).toAbsolutePath(), String.join("\n", found) + "\n");
        List<String> pinned = Files.readAllLines(FOLDER.resolve(name));

        assertThat(pinned.stream().filter(fact -> !found.contains(fact)))
                .as("released, and now gone or changed; programs depend on these, so mend the code and not %s", name)
                .isEmpty();
        assertThat(found.stream().filter(fact -> !pinned.contains(fact)))
                .as("new; if these are meant to be kept for good, copy %s to %s", current, FOLDER)
                .isEmpty();
    }
}
