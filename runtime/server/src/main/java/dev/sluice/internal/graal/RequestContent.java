package dev.sluice.internal.graal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.api.ModuleException;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.text.ContentEncodings;
import dev.sluice.internal.text.EncodingException;
import dev.sluice.internal.text.Encodings;
import dev.sluice.internal.text.Quantities;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads a request function's body as a publish is read: inflated, and in the encoding that it marks or declares. That is
 * done on demand and in the sandbox, so the function pays for it and can still have the bytes as they were sent.
 */
final class RequestContent {
    private RequestContent() {}

    /** A coding that is not known is left as it is, since senders put all sorts of things in that header. */
    static byte[] inflated(Event.Request request) {
        String encoding = request.headers().get("content-encoding");
        if (encoding == null || request.body().length == 0) {
            return request.body();
        }
        try {
            byte[] inflated = ContentEncodings.inflate(request.body(), encoding, SizeLimits.MAX_MESSAGE_BYTES);
            if (inflated != null && inflated.length > SizeLimits.MAX_MESSAGE_BYTES) {
                throw new ModuleException(
                        "RangeError",
                        "the body inflates to more than " + Quantities.formatBytes(SizeLimits.MAX_MESSAGE_BYTES));
            }
            return inflated == null ? request.body() : inflated;
        } catch (IOException e) {
            throw new ModuleException("TypeError", "the body is not valid " + encoding);
        }
    }

    /** As on the web, bytes that are not text become U+FFFD. Unlike there, {@code warning} is told. */
    static String text(Event.Request request, Consumer<String> warning) {
        byte[] bytes = inflated(request);
        Charset declared = declaredCharset(request);
        Charset charset = declared != null || isWideText(bytes) ? declared : UTF_8;
        try {
            String text = new String(Encodings.toUtf8(bytes, charset), UTF_8);
            // That left UTF-8 unchecked, which is quicker.
            return text.indexOf('\uFFFD') < 0 ? text : Encodings.decode(bytes, charset);
        } catch (EncodingException e) {
            warning.accept("the body was read as text, but " + e.getMessage()
                    + "; the sender should name its charset, or the function should read bytes()");
            return new String(bytes, declared == null ? UTF_8 : declared);
        }
    }

    /** Zero bytes at the start suggest UTF-16 or UTF-32, but binary data has them too, and has control characters. */
    private static boolean isWideText(byte[] bytes) {
        if (bytes.length < 2 || (bytes[0] != 0 && bytes[1] != 0)) {
            return false;
        }
        try {
            return Encodings.decode(bytes, null).chars().noneMatch(c -> c < ' ' && !Character.isWhitespace(c));
        } catch (EncodingException e) {
            return false;
        }
    }

    static Json json(Event.Request request) {
        try {
            return Json.parse(Encodings.toUtf8(inflated(request), declaredCharset(request)));
        } catch (EncodingException | JsonSyntaxException e) {
            String problem = String.valueOf(e.getMessage());
            throw new ModuleException("SyntaxError", "the body is not JSON: " + problem + hint(request, problem));
        }
    }

    private static String hint(Event.Request request, String problem) {
        String encoding = request.headers().get("content-encoding");
        String charset = ContentEncodings.charsetName(request.headers().get("content-type"));
        if (encoding != null && !encoding.matches("(?i)\\s*(identity|(x-)?gzip|deflate)\\s*")) {
            return "; Content-Encoding may be gzip or deflate, not " + encoding;
        } else if (charset != null && declaredCharset(request) == null) {
            return "; the charset '" + charset + "' is not known";
        }
        return problem.contains("not valid UTF-8")
                ? "; send UTF-8, or name the encoding as in Content-Type: application/json; charset=windows-1252"
                : "";
    }

    /** A sender that says US-ASCII and sends more nearly always sends UTF-8, which reads ASCII as well. */
    private static @Nullable Charset declaredCharset(Event.Request request) {
        String name = ContentEncodings.charsetName(request.headers().get("content-type"));
        Charset charset = name == null ? null : Charset.forName(name, null);
        return US_ASCII.equals(charset) ? UTF_8 : charset;
    }
}
