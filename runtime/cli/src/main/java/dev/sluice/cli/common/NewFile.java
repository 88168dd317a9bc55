package dev.sluice.cli.common;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Makes a file that must not exist yet. One that was cut short never gets the name. */
public final class NewFile {
    @FunctionalInterface
    public interface Content {
        /** Fills the draft, and says how much it wrote. */
        long writeTo(Path draft) throws IOException;
    }

    private NewFile() {}

    /** The draft's name begins with {@code kind}. Gives what {@code content} said. */
    public static long write(Path file, String kind, Content content) throws IOException {
        Path folder = file.toAbsolutePath().resolveSibling("");
        if (Files.exists(file) || !Files.isWritable(folder)) {
            throw new IOException(
                    file + (Files.exists(file) ? " exists already" : " cannot be written: check its folder"));
        }
        Path draft = Files.createTempFile(folder, kind, ".part");
        try {
            long written = content.writeTo(draft);
            Files.move(draft, file);
            return written;
        } finally {
            Files.deleteIfExists(draft);
        }
    }
}
