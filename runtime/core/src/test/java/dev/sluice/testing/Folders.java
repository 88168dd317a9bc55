package dev.sluice.testing;

import dev.sluice.internal.manifest.Manifest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

public final class Folders {
    /** The checkout. */
    public static final Path ROOT =
            Path.of(System.getProperty("sluice.root", "../..")).toAbsolutePath().normalize();

    public static final Path EXAMPLES = ROOT.resolve("functions-examples");

    private Folders() {}

    /** Writes sluice.yaml, and then each file by its name and text. */
    public static Path project(Path folder, String manifest, String... namesAndTexts) {
        files(manifest, namesAndTexts).forEach((name, text) -> write(folder.resolve(name), text));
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

    /** A project that is only in memory. */
    public static Manifest manifest(String manifest, String... namesAndTexts) {
        Map<String, String> files = files(manifest, namesAndTexts);
        return Manifest.read(path -> Optional.ofNullable(files.get(path)));
    }

    public static Map<String, String> files(String manifest, String... namesAndTexts) {
        Map<String, String> files = new HashMap<>(Map.of(Manifest.FILE_NAME, manifest));
        for (int i = 0; i < namesAndTexts.length; i += 2) {
            files.put(namesAndTexts[i], namesAndTexts[i + 1]);
        }
        return files;
    }
}
