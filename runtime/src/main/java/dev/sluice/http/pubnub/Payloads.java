package dev.sluice.http.pubnub;

import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.http.ApiError;
import dev.sluice.http.Bodies;
import dev.sluice.text.Quantities;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;

/** The JSON that a client sends: in the path, in a parameter, or in a body that may be compressed. */
final class Payloads {
    static final int MAX_BYTES = 32 << 10;
    /** Leaves room for what compression adds to data that does not shrink. */
    static final int MAX_BODY_BYTES = MAX_BYTES + 1024;

    private Payloads() {}

    /** From the raw path, where a plus is a plus. It is decoded to bytes so that invalid UTF-8 is refused, not mended. */
    static Json ofPath(String encoded) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(encoded.length());
        for (int i = 0; i < encoded.length(); i++) {
            if (encoded.charAt(i) == '%') {
                // The router has refused a path with a broken escape.
                bytes.write(HexFormat.fromHexDigits(encoded, i + 1, i + 3));
                i += 2;
            } else {
                bytes.write(encoded.charAt(i));
            }
        }
        return parse("the message", bytes.toByteArray());
    }

    static Json ofBody(HttpServerRequest request, byte[] body) {
        String encoding = Objects.requireNonNullElse(request.getHeader(HttpHeaders.CONTENT_ENCODING), "identity");
        try (InputStream in = decoder(encoding.strip().toLowerCase(Locale.ROOT), new ByteArrayInputStream(body))) {
            return Bodies.toJson(request, withinLimit("the message", in.readNBytes(MAX_BYTES + 1)));
        } catch (IOException e) {
            throw ApiError.badRequest("the body is not valid " + encoding);
        }
    }

    /** Errors call it {@code what}. */
    static Json parse(String what, byte[] utf8) {
        try {
            return Json.parse(withinLimit(what, utf8));
        } catch (JsonSyntaxException e) {
            throw ApiError.badRequest(what + " is not JSON: " + e.getMessage());
        }
    }

    private static InputStream decoder(String encoding, InputStream body) throws IOException {
        return switch (encoding) {
            case "identity" -> body;
            case "gzip", "x-gzip" -> new GZIPInputStream(body);
            case "deflate" -> new InflaterInputStream(body);
            default ->
                throw new ApiError(
                        415, "unsupported_encoding", "Content-Encoding may be gzip or deflate, not " + encoding);
        };
    }

    private static byte[] withinLimit(String what, byte[] bytes) {
        if (bytes.length > MAX_BYTES) {
            throw new ApiError(413, "too_large", what + " is larger than " + Quantities.formatBytes(MAX_BYTES));
        }
        return bytes;
    }
}
