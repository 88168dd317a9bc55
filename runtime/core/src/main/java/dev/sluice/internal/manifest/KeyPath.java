package dev.sluice.internal.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.names.Identifier;
import dev.sluice.jsonpath.Dialect;
import dev.sluice.jsonpath.Filter;
import dev.sluice.jsonpath.JsonPath;
import dev.sluice.jsonpath.JsonPathSyntaxException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Optional;

/** A JSONPath that picks one value of a message: its key. */
public final class KeyPath {
    private final JsonPath path;

    private KeyPath(JsonPath path) {
        this.path = path;
    }

    /** Throws {@link IllegalArgumentException}, with words that can follow the setting's name. */
    public static KeyPath parse(String text) {
        JsonPath path;
        try {
            path = JsonPath.compile(text, Dialect.RFC_9535);
        } catch (JsonPathSyntaxException e) {
            throw new IllegalArgumentException("is not an RFC 9535 path such as $.device: " + e.getMessage());
        }
        try {
            // The RFC lets a path be compared only if it can match no more than one value.
            var _ = Filter.compile(text + " == 0");
        } catch (JsonPathSyntaxException e) {
            throw new IllegalArgumentException("must pick one value, by names and indexes alone, as $.device.id does");
        }
        return new KeyPath(path);
    }

    /** Empty if the message has nothing there, or null. */
    public Optional<JsonNode> find(Json message) {
        return JsonTrees.read(message)
                .flatMap(tree -> path.values(tree).stream().findFirst())
                .filter(value -> !value.isNull());
    }

    /** Text that is the same for two keys only if they are equal, and is a valid {@link Identifier}. */
    public static String identify(JsonNode key) {
        String text = key.isNumber() ? key.decimalValue().stripTrailingZeros().toString() : key.toString();
        if (text.length() <= Identifier.MAX_LENGTH / 2 && Identifier.problem(text) == null) {
            return text;
        }
        try {
            ByteBuffer units = ByteBuffer.allocate(2 * text.length());
            units.asCharBuffer().put(text);
            return "#"
                    + HexFormat.of()
                            .formatHex(MessageDigest.getInstance("SHA-256").digest(units.array()));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public String toString() {
        return path.toString();
    }
}
