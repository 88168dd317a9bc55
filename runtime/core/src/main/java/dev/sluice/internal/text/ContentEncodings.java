package dev.sluice.internal.text;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/** How the headers of an HTTP request say that its body is to be read. */
public final class ContentEncodings {
    private static final Pattern CHARSET = Pattern.compile("(?i);\\s*charset\\s*=\\s*\"?([^\\s\";]+)");

    private ContentEncodings() {}

    /** The name of the charset in a Content-Type, if it has one. */
    public static @Nullable String charsetName(@Nullable String contentType) {
        Matcher declared = contentType == null || contentType.indexOf(';') < 0 ? null : CHARSET.matcher(contentType);
        return declared != null && declared.find() ? declared.group(1) : null;
    }

    /**
     * Undoes a Content-Encoding, and stops at one byte more than {@code limit}. Null if the encoding is not known.
     *
     * @throws IOException if the body is not in that encoding
     */
    public static byte @Nullable [] inflate(byte[] body, String encoding, int limit) throws IOException {
        InputStream sent = new ByteArrayInputStream(body);
        try (InputStream in = switch (encoding.strip().toLowerCase(Locale.ROOT)) {
            case "identity" -> sent;
            case "gzip", "x-gzip" -> new GZIPInputStream(sent);
            case "deflate" -> new InflaterInputStream(sent);
            default -> null;
        }) {
            return in == null ? null : in.readNBytes(limit + 1);
        }
    }
}
