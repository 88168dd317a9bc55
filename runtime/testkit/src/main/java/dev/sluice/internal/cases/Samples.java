package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.curiousoddman.rgxgen.RgxGen;
import com.github.curiousoddman.rgxgen.config.RgxGenOption;
import com.github.curiousoddman.rgxgen.config.RgxGenProperties;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes one value that probably meets a schema, often on its bounds. Only the validator can say whether it does. */
final class Samples {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
    private static final int MAX_VALUES = 2_000;
    private static final int MAX_DEPTH = 32;
    /** Below this depth nothing optional is added, so that recursive schemas end. */
    private static final int OPTIONAL_DEPTH = 5;

    private static final int MAX_ITEMS = 100;
    private static final int MAX_LENGTH = 5_000;
    private static final Pattern HUGE_REPEAT = Pattern.compile("[{,]\\d{5,}[,}]");
    private static final List<String> TYPES =
            List.of("null", "boolean", "integer", "number", "string", "array", "object");
    private static final List<String> AWKWARD_TEXTS = List.of(
            " ",
            "0",
            "-1",
            "null",
            "__proto__",
            "constructor",
            "a.b",
            "a,b*",
            "%",
            "\"'\\",
            "<b>",
            "\n",
            "é",
            "日本語",
            "😀");
    private static final Map<String, List<String>> FORMATS = Map.ofEntries(
            Map.entry(
                    "date-time",
                    List.of("1970-01-01T00:00:00Z", "2024-02-29T12:30:45.678+05:30", "9999-12-31T23:59:59Z")),
            Map.entry("date", List.of("1970-01-01", "2024-02-29", "9999-12-31")),
            Map.entry("time", List.of("00:00:00Z", "23:59:59.999-08:00")),
            Map.entry("duration", List.of("PT0S", "P1Y2M3DT4H5M6S")),
            Map.entry("email", List.of("a@example.com", "first.last+tag@mail.example.org")),
            Map.entry("hostname", List.of("example.com", "a-1.b.example.org")),
            Map.entry("ipv4", List.of("192.0.2.1", "203.0.113.255")),
            Map.entry("ipv6", List.of("2001:db8::1", "2001:db8:0:0:0:0:0:ffff")),
            Map.entry("uri", List.of("https://example.com", "urn:example:a", "https://example.com:8443/a%20b?c=d#e")),
            Map.entry("uuid", List.of("00000000-0000-0000-0000-000000000000", "7C9E6679-7425-40DE-944B-E07FC1F90AE7")));

    private final JsonNode root;
    private final Random random;
    private final Bias bias;
    private int made;

    private Samples(JsonNode root, Random random, Bias bias) {
        this.root = root;
        this.random = random;
        this.bias = bias;
    }

    static JsonNode of(JsonNode schema, Random random, Bias bias) {
        return new Samples(schema, random, bias).value(schema, 0);
    }

    private JsonNode value(JsonNode written, int depth) {
        if (++made > MAX_VALUES || depth > MAX_DEPTH) {
            return NODES.nullNode();
        }
        JsonNode schema = FlatSchemas.flatten(written, root, random);
        if (schema.has("const")) {
            return schema.path("const");
        }
        JsonNode choices = schema.has("enum") || random.nextInt(4) > 0 ? schema.path("enum") : schema.path("examples");
        if (choices.isArray() && !choices.isEmpty()) {
            return choices.path(random.nextInt(choices.size()));
        }
        return switch (typeOf(schema)) {
            case "object" -> object(schema, depth);
            case "array" -> array(schema, depth);
            case "string" -> NODES.textNode(text(schema));
            case "integer" -> NumberSamples.of(schema, true, random, bias);
            case "number" -> NumberSamples.of(schema, false, random, bias);
            case "boolean" -> NODES.booleanNode(random.nextBoolean());
            default -> NODES.nullNode();
        };
    }

    private String typeOf(JsonNode schema) {
        JsonNode type = schema.path("type");
        if (!type.isMissingNode()) {
            return (type.isArray() ? type.path(random.nextInt(type.size())) : type).asText();
        }
        // Without a type any value is valid, but the keywords tell which kind matters most.
        if (random.nextInt(8) > 0) {
            if (schema.has("properties") || schema.has("required")) {
                return "object";
            } else if (schema.has("items") || schema.has("prefixItems")) {
                return "array";
            }
        }
        return anyOf(TYPES);
    }

    private boolean hasRoom(int depth) {
        return depth < OPTIONAL_DEPTH && made < MAX_VALUES / 2;
    }

    private JsonNode object(JsonNode schema, int depth) {
        Set<String> names = new LinkedHashSet<>();
        schema.path("required").forEach(name -> names.add(name.asText()));
        int fewest = Math.min(schema.path("minProperties").asInt(), MAX_ITEMS);
        schema.path("properties").fieldNames().forEachRemaining(name -> {
            if (names.size() < fewest || (hasRoom(depth) && size(0, 1, 1) == 1)) {
                names.add(name);
            }
        });
        List.copyOf(names)
                .forEach(name ->
                        schema.path("dependentRequired").path(name).forEach(other -> names.add(other.asText())));
        ObjectNode object = NODES.objectNode();
        JsonNode others = schema.path("additionalProperties");
        for (String name : names) {
            object.set(
                    name,
                    value(
                            schema.path("properties").has(name)
                                    ? schema.path("properties").path(name)
                                    : others,
                            depth + 1));
        }
        List<Map.Entry<String, JsonNode>> patterns =
                List.copyOf(schema.path("patternProperties").properties());
        boolean isMap = others.isObject() || !patterns.isEmpty();
        int extra = Math.max(fewest - names.size(), isMap && hasRoom(depth) ? size(0, 3, 3) : 0);
        for (int i = 0; i < extra; i++) {
            if (patterns.isEmpty()) {
                object.putIfAbsent(text(schema.path("propertyNames")), value(others, depth + 1));
            } else {
                Map.Entry<String, JsonNode> pattern = anyOf(patterns);
                object.putIfAbsent(matching(pattern.getKey(), 5), value(pattern.getValue(), depth + 1));
            }
        }
        return object;
    }

    private JsonNode array(JsonNode schema, int depth) {
        // Before draft 2020-12, a list under items did the work of prefixItems.
        boolean isOldTuple = schema.path("items").isArray();
        JsonNode first = schema.path(isOldTuple ? "items" : "prefixItems");
        JsonNode rest = schema.path(isOldTuple ? "additionalItems" : "items");
        int least = Math.min(Math.max(schema.path("minItems").asInt(), schema.has("contains") ? 1 : 0), MAX_VALUES);
        int most = rest.asBoolean(true) ? schema.path("maxItems").asInt(least + first.size() + 4) : first.size();
        int count = hasRoom(depth) ? size(least, Math.min(most, MAX_ITEMS), 4) : least;
        Collection<JsonNode> items = schema.path("uniqueItems").asBoolean() ? new LinkedHashSet<>() : new ArrayList<>();
        for (int tries = 0;
                items.size() < count && tries < count * 10 && (items.size() < least || hasRoom(depth));
                tries++) {
            JsonNode item = first.has(items.size()) ? first.path(items.size()) : rest;
            if (items.size() == count - 1 && schema.has("contains")) {
                item = NODES.objectNode()
                        .set(
                                "allOf",
                                NODES.arrayNode().add(schema.path("contains")).add(item));
            }
            items.add(value(item, depth + 1));
        }
        return NODES.arrayNode().addAll(items);
    }

    private String text(JsonNode schema) {
        List<String> formatted = FORMATS.get(schema.path("format").asText());
        if (formatted != null) {
            return anyOf(formatted);
        }
        int least = Math.min(schema.path("minLength").asInt(), MAX_LENGTH);
        int most = Math.min(schema.path("maxLength").asInt(least + 300), MAX_LENGTH);
        int length = size(least, most, 12);
        if (schema.has("pattern")) {
            return Stream.generate(() -> matching(schema.path("pattern").asText(), length))
                    .limit(8)
                    .min(Comparator.comparingInt(text -> text.length() < least || text.length() > most
                            ? Integer.MAX_VALUE
                            : Math.abs(text.length() - length)))
                    .orElseThrow();
        }
        String awkward = anyOf(AWKWARD_TEXTS);
        int awkwardLength = awkward.codePointCount(0, awkward.length());
        if (bias == Bias.ANY && random.nextInt(3) == 0 && awkwardLength <= most) {
            return awkward + "a".repeat(Math.max(0, least - awkwardLength));
        }
        return random.ints(length, 'a', 'z' + 1).mapToObj(Character::toString).collect(Collectors.joining());
    }

    /** Empty, for the validator to refuse, where the library cannot read the pattern. */
    private String matching(String pattern, int repeats) {
        RgxGenProperties settings = new RgxGenProperties();
        RgxGenOption.INFINITE_PATTERN_REPETITION.setInProperties(settings, Math.clamp(repeats, 1, MAX_ITEMS));
        try {
            return HUGE_REPEAT.matcher(pattern).find()
                    ? ""
                    : RgxGen.parse(settings, pattern).generate(random);
        } catch (RuntimeException e) {
            return "";
        }
    }

    /** One of the bounds, or a size that is up to {@code usual} above the lower one. */
    private int size(int least, int most, int usual) {
        int range = Math.max(0, most - least);
        return least
                + switch (bias.pick(6, random)) {
                    case 0 -> 0;
                    case 1 -> range;
                    default -> random.nextInt(Math.min(range, usual) + 1);
                };
    }

    private <T> T anyOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
