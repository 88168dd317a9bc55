package dev.sluice.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One JSON value as UTF-8 text, exactly as it was written. Messages travel in this form, unparsed. */
public final class Json {
    /** How deep arrays and objects may nest. */
    public static final int MAX_DEPTH = 256;

    public static final Json NULL = trusted("null");

    private final byte[] utf8;

    private Json(byte[] utf8) {
        this.utf8 = utf8;
    }

    /**
     * Checks that {@code utf8} is one JSON value in well-formed UTF-8. The array must not change afterwards.
     *
     * @throws JsonSyntaxException if it is not
     */
    public static Json parse(byte[] utf8) {
        JsonSyntax.check(utf8);
        return new Json(utf8);
    }

    /**
     * Checks that {@code text} is one JSON value.
     *
     * @throws JsonSyntaxException if it is not
     */
    public static Json parse(String text) {
        return parse(text.getBytes(UTF_8));
    }

    /** Wraps what a JSON writer produced, or what was checked before. The array must not change afterwards. */
    public static Json trusted(byte[] utf8) {
        return new Json(utf8);
    }

    /** Wraps what a JSON writer produced, or what was checked before. */
    public static Json trusted(String text) {
        return new Json(text.getBytes(UTF_8));
    }

    /** The text itself, not a copy: do not change it. */
    public byte[] bytes() {
        return utf8;
    }

    /** The same value with no line breaks. Text that is on one line already is returned as it is. */
    public Json onOneLine() {
        for (byte b : utf8) {
            if (b == '\n' || b == '\r') {
                return withoutWhitespace();
            }
        }
        return this;
    }

    private Json withoutWhitespace() {
        byte[] kept = new byte[utf8.length];
        int length = 0;
        boolean inString = false;
        boolean escaped = false;
        for (byte b : utf8) {
            if (inString || !JsonSyntax.isWhitespace(b)) {
                kept[length++] = b;
            }
            if (b == '"' && !escaped) {
                inString = !inString;
            }
            escaped = b == '\\' && !escaped;
        }
        return new Json(Arrays.copyOf(kept, length));
    }

    /** Compares the text, so {@code 1.0} and {@code 1} differ. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Json json && Arrays.equals(utf8, json.utf8);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(utf8);
    }

    /** The JSON text. */
    @Override
    public String toString() {
        return new String(utf8, UTF_8);
    }
}
