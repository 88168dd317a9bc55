package dev.sluice.internal.secrets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** Files that only their owner can read. */
public final class PrivateFiles {
    private PrivateFiles() {}

    /** Makes a file that must not exist yet. It appears whole, and is on disk when this returns. */
    public static void write(Path file, String text) throws IOException {
        Path folder = Files.createDirectories(file.toAbsolutePath().resolveSibling(""));
        // A temporary file is owner-only from the start.
        Path draft = Files.createTempFile(folder, "draft", null);
        try (FileChannel out = FileChannel.open(draft, WRITE)) {
            out.write(ByteBuffer.wrap(text.getBytes(UTF_8)));
            out.force(true);
        }
        Files.move(draft, file);
        try (FileChannel entries = FileChannel.open(folder, READ)) {
            entries.force(true);
        }
    }
}
