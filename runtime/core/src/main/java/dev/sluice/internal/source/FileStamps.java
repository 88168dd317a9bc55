package dev.sluice.internal.source;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.Map;

/** Remembers how files looked from outside, to tell cheaply whether any has changed, come or gone. */
public final class FileStamps {
    private final Map<Path, String> stamps = new HashMap<>();

    /** Whether there is such a file, which is remembered. */
    public boolean exists(Path file) {
        return !stamps.computeIfAbsent(file, FileStamps::stampOf).isEmpty();
    }

    public void add(Path file) {
        var _ = exists(file);
    }

    public boolean isStale() {
        return stamps.entrySet().stream()
                .anyMatch(known -> !stampOf(known.getKey()).equals(known.getValue()));
    }

    private static String stampOf(Path file) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return attributes.lastModifiedTime() + " " + attributes.size() + " " + attributes.fileKey();
        } catch (IOException e) {
            return "";
        }
    }
}
