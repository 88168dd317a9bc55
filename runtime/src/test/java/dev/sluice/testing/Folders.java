package dev.sluice.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

public final class Folders {
    /** The checkout. */
    public static final Path ROOT =
            Path.of(System.getProperty("sluice.root", "..")).toAbsolutePath().normalize();

    public static final Path EXAMPLES = ROOT.resolve("functions-examples");

    private Folders() {}

    /** Writes sluice.yaml, and then each file by its name and text. */
    public static Path project(Path folder, String manifest, String... namesAndTexts) {
        TestProject.files(manifest, namesAndTexts).forEach((name, text) -> write(folder.resolve(name), text));
        return folder;
    }

    public static Path write(Path file, String text) {
        try {
            Files.createDirectories(file.getParent());
            return Files.writeString(file, text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
