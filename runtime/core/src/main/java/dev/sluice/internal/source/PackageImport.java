package dev.sluice.internal.source;

/**
 * A use of a package by a function's own files. A package may have other code for when it is required.
 *
 * @param folder that of the function's file, where the search for {@code node_modules} starts: empty, or ending in a slash
 * @param specifier as written, with any {@code npm:}
 */
public record PackageImport(String folder, String specifier, boolean required) {
    /** Says that a package is meant, even if a built-in module has the name. */
    public static final String PREFIX = "npm:";

    /** As in {@code hono/cors}. */
    public String path() {
        return specifier.startsWith(PREFIX) ? specifier.substring(PREFIX.length()) : specifier;
    }

    /** As in {@code hono} or {@code @scope/name}. */
    public String packageName() {
        int end = path().indexOf('/', path().startsWith("@") ? path().indexOf('/') + 1 : 0);
        return end < 0 ? path() : path().substring(0, end);
    }

    /** What a version stores it under. */
    public String key() {
        return (required ? "require " : "import ") + path() + " in /" + folder;
    }
}
