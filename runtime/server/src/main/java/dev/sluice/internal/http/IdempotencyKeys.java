package dev.sluice.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.KeyPath;
import dev.sluice.internal.names.Identifier;
import io.vertx.core.http.HttpServerRequest;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** The idempotency keys of a native publish, and of the lines of a batch. */
public final class IdempotencyKeys {
    private static final String HEADER = "idempotency-key";

    /** Leaves room for a colon and a line's number. */
    private static final int MAX_OF_BATCH = Identifier.MAX_LENGTH - 10;

    /** Gives a line's options. It throws an {@link ApiError} if the line lacks the key that it should have. */
    @FunctionalInterface
    interface OfLines {
        Publisher.Options apply(int number, Json message);
    }

    private IdempotencyKeys() {}

    /** The header's draft standard has the key in quotes, and most clients leave them out. */
    public static Publisher.Options withHeader(HttpServerRequest request, Publisher.Options options) {
        List<String> given = request.headers().getAll(HEADER);
        if (given.size() > 1) {
            throw ApiError.badRequest("give only one Idempotency-Key");
        } else if (given.isEmpty()) {
            return options;
        }
        String key = inUtf8(given.getFirst());
        return options.withIdempotencyKey(key.matches("\"[^\"\\\\]*\"") ? key.substring(1, key.length() - 1) : key);
    }

    /** A header comes as one character for each byte. Read as UTF-8, it is the same key as on a WebSocket. */
    private static String inUtf8(String header) {
        try {
            return UTF_8.newDecoder()
                    .decode(ByteBuffer.wrap(header.getBytes(StandardCharsets.ISO_8859_1)))
                    .toString();
        } catch (CharacterCodingException notUtf8) {
            return header;
        }
    }

    /** With the header, each line's key is that and its number. With a {@code path}, it is in the line itself. */
    static OfLines ofLines(HttpServerRequest request, String path, Publisher.Options options) {
        String ofBatch = withHeader(request, options).idempotencyKey();
        if (ofBatch != null && !path.isEmpty()) {
            throw ApiError.badRequest("give Idempotency-Key or keyPath, not both");
        } else if (ofBatch != null && (ofBatch.isEmpty() || ofBatch.length() > MAX_OF_BATCH)) {
            throw new ApiError(
                    400,
                    "invalid_idempotency_key",
                    "a batch's Idempotency-Key must have 1 to " + MAX_OF_BATCH + " characters");
        } else if (path.isEmpty()) {
            return (number, _) -> ofBatch == null ? options : options.withIdempotencyKey(ofBatch + ":" + number);
        }
        KeyPath keyPath = parse(path);
        return (_, message) -> options.withIdempotencyKey(keyPath.find(message)
                .flatMap(JsonTrees::read)
                .filter(key -> key.isTextual() || key.isNumber())
                .orElseThrow(() ->
                        new ApiError(400, "invalid_idempotency_key", "the line has no string or number at keyPath"))
                .asText());
    }

    private static KeyPath parse(String path) {
        try {
            return KeyPath.parse(path);
        } catch (IllegalArgumentException e) {
            throw ApiError.badRequest("keyPath " + e.getMessage());
        }
    }
}
