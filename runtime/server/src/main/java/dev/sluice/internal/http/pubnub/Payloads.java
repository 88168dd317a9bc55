package dev.sluice.internal.http.pubnub;

import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.text.Quantities;
import java.io.ByteArrayOutputStream;
import java.util.HexFormat;

/** The JSON that a client sends: in the path or in a parameter. */
final class Payloads {
    static final int MAX_BYTES = 32 << 10;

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

    /** Errors call it {@code what}. */
    static Json parse(String what, byte[] utf8) {
        try {
            return Json.parse(withinLimit(what, utf8));
        } catch (JsonSyntaxException e) {
            throw ApiError.badRequest(what + " is not JSON: " + e.getMessage());
        }
    }

    private static byte[] withinLimit(String what, byte[] bytes) {
        if (bytes.length > MAX_BYTES) {
            throw new ApiError(413, "too_large", what + " is larger than " + Quantities.formatBytes(MAX_BYTES));
        }
        return bytes;
    }
}
