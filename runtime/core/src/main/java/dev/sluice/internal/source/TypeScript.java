package dev.sluice.internal.source;

/** Which files are TypeScript, and what they compile to. Types are removed, never checked. */
public final class TypeScript {
    /** JavaScript on the same lines as its original, and a source map for the columns. */
    public record Compiled(String code, String map) {}

    private TypeScript() {}

    public static boolean isTypeScript(String path) {
        return path.matches("(?is).*\\.[cm]?ts");
    }

    /**
     * Compiles one file. The first call loads the compiler.
     *
     * @param legacyDecorators whether decorators are those of {@code experimentalDecorators}, and not the standard ones
     * @throws SourceException for a syntax error
     */
    public static Compiled compile(String path, String text, boolean legacyDecorators) {
        return Swc.compile(path, text, legacyDecorators);
    }
}
