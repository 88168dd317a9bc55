package dev.sluice.internal.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.names.Identifier;
import dev.sluice.internal.text.Sha256;
import dev.sluice.jsonpath.Dialect;
import dev.sluice.jsonpath.Filter;
import dev.sluice.jsonpath.JsonPath;
import dev.sluice.jsonpath.JsonPathSyntaxException;
import java.math.BigDecimal;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A JSONPath that picks one value of a message: its key. */
public final class KeyPath {
    /** A number with a larger exponent is left as it is written, and not spelt out. */
    private static final int MAX_WHOLE_DIGITS = 400;

    private static final Pattern FIRST_NAME = Pattern.compile("\\$\\.(\\w+)(?:$|[.\\[])");

    private final JsonPath path;

    /** The top-level member that the path leads into, if it names one plainly. Only that is then read. */
    private final @Nullable String member;

    private KeyPath(JsonPath path) {
        this.path = path;
        Matcher first = FIRST_NAME.matcher(path.toString());
        this.member = first.lookingAt() ? first.group(1) : null;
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

    /** Empty if the message has nothing there, or null. Equal values give the same text, however they were written. */
    public Optional<Json> find(Json message) {
        return path.values(member == null ? JsonTrees.readAny(message) : JsonTrees.readOnly(message, member)).stream()
                .findFirst()
                .filter(value -> !value.isNull())
                .map(value -> JsonTrees.write(canonical(value)));
    }

    private static JsonNode canonical(JsonNode value) {
        JsonNodeFactory nodes = JsonNodeFactory.instance;
        if (value.isObject()) {
            Map<String, JsonNode> members = new TreeMap<>();
            value.forEachEntry((name, member) -> members.put(name, canonical(member)));
            return nodes.objectNode().setAll(members);
        } else if (value.isArray()) {
            return nodes.arrayNode()
                    .addAll(value.valueStream().map(KeyPath::canonical).toList());
        } else if (!value.isBigDecimal() || value.decimalValue().scale() < -MAX_WHOLE_DIGITS) {
            return value;
        }
        BigDecimal number = value.decimalValue().stripTrailingZeros();
        return number.scale() <= 0 ? nodes.numberNode(number.toBigInteger()) : DecimalNode.valueOf(number);
    }

    /** Text that is the same for two keys only if they are equal, and is a valid {@link Identifier}. */
    public static String identify(Json key) {
        String text = key.toString();
        if (text.length() <= Identifier.MAX_LENGTH / 2 && Identifier.problem(text) == null) {
            return text;
        }
        return "#" + Sha256.hex(key.bytes());
    }

    @Override
    public String toString() {
        return path.toString();
    }
}
