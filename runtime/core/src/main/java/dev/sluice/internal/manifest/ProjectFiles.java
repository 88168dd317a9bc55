package dev.sluice.internal.manifest;

import dev.sluice.internal.source.PackageImport;
import dev.sluice.internal.source.Packages;
import dev.sluice.internal.source.TypeScript;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.Set;

/** The files of a project, by paths such as {@code lib/money.js}: relative to its root, with no {@code ..} in them. */
@FunctionalInterface
public interface ProjectFiles {
    /**
     * The text of a file, or nothing if there is no such file.
     *
     * @throws ProjectException if there is one but it cannot be used
     */
    Optional<String> read(String path);

    /** What a TypeScript file of the project compiles to. Throws a {@link SourceException} for a syntax error. */
    default TypeScript.Compiled compile(String path, String text, boolean legacyDecorators) {
        return TypeScript.compile(path, text, legacyDecorators);
    }

    /** The built form of those imports that name a package. Only a folder builds any; a version has them ready. */
    default Packages packages(Set<PackageImport> imports) {
        return Packages.NONE;
    }

    /**
     * The files in a folder, or nothing if there is no such folder.
     *
     * @throws ProjectException if they cannot be served
     */
    default Optional<Assets> assets(String folder) {
        return Optional.empty();
    }

    /** The path that {@code reference} names when written in the file {@code from}; nothing if it leaves the project. */
    static Optional<String> resolve(String from, String reference) {
        if (reference.startsWith("/")) {
            return Optional.empty();
        }
        Deque<String> parts = new ArrayDeque<>();
        for (String part : (from.substring(0, from.lastIndexOf('/') + 1) + reference).split("/")) {
            if (part.equals("..")) {
                if (parts.pollLast() == null) {
                    return Optional.empty();
                }
            } else if (!part.isEmpty() && !part.equals(".")) {
                parts.addLast(part);
            }
        }
        return Optional.of(String.join("/", parts));
    }
}
