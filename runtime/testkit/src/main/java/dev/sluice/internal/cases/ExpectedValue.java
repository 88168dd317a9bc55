package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.sluice.internal.manifest.YamlValue;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A value that a case expects: JSON, any part of which a {@link MatchTag} may loosen. */
final class ExpectedValue {
    private static final Map<String, Predicate<JsonNode>> TYPES = new TreeMap<>(Map.<String, Predicate<JsonNode>>of(
            "string", JsonNode::isTextual,
            "number", JsonNode::isNumber,
            "integer", value -> value.isNumber() && value.canConvertToExactIntegral(),
            "boolean", JsonNode::isBoolean,
            "object", JsonNode::isObject,
            "array", JsonNode::isArray,
            "null", JsonNode::isNull,
            "any", value -> !value.isMissingNode(),
            "absent", JsonNode::isMissingNode));

    /** What it can match. A body is read as text or as JSON to suit, and a path gives one value or a list. */
    enum Shape {
        TEXT,
        LIST,
        OTHER
    }

    private final Shape shape;
    private final String description;
    private final BiFunction<String, JsonNode, List<String>> comparison;

    private ExpectedValue(Shape shape, String description, BiFunction<String, JsonNode, List<String>> comparison) {
        this.shape = shape;
        this.description = description;
        this.comparison = comparison;
    }

    static ExpectedValue read(YamlValue value) {
        return read(value, false);
    }

    /** For a place that holds only text, where {@code 1} means "1". */
    static ExpectedValue readText(YamlValue value) {
        return MatchTag.of(value) == null ? exactly(TextNode.valueOf(value.text())) : read(value);
    }

    static ExpectedValue exactly(JsonNode json) {
        Shape shape = json.isTextual() ? Shape.TEXT : json.isArray() ? Shape.LIST : Shape.OTHER;
        return new ExpectedValue(
                shape, Differences.show(json), (place, actual) -> Differences.between(place, json, actual));
    }

    private static ExpectedValue read(YamlValue value, boolean isPartial) {
        JsonNode json = Fields.tree(value);
        if (!isPartial && MatchTag.find(value, tag -> tag.startsWith("!")).isEmpty()) {
            return exactly(json);
        }
        return switch (MatchTag.of(value)) {
            case null -> structure(value, json, isPartial);
            case EXACT -> structure(value, json, false);
            case PARTIAL -> {
                if (json.isEmpty()) {
                    throw value.error(
                            "!partial needs a mapping or a list with something in it, as in !partial { id: 1 }");
                }
                yield structure(value, json, true);
            }
            case CONTAINS -> json.isArray() ? withItems(value, isPartial) : withText(value, json);
            case REGEX -> regex(value);
            case TYPE -> type(value);
            case BETWEEN -> between(value, json);
        };
    }

    private static ExpectedValue structure(YamlValue value, JsonNode json, boolean isPartial) {
        if (json.isObject()) {
            return object(Fields.map(value, member -> read(member, isPartial)), isPartial);
        }
        return json.isArray() ? list(itemsOf(value, isPartial)) : exactly(json);
    }

    private static List<ExpectedValue> itemsOf(YamlValue list, boolean isPartial) {
        return list.items().stream().map(item -> read(item, isPartial)).toList();
    }

    private static ExpectedValue object(Map<String, ExpectedValue> members, boolean isPartial) {
        String description = members.entrySet().stream()
                .map(member -> TextNode.valueOf(member.getKey()) + ":" + member.getValue())
                .collect(Collectors.joining(",", "{", "}"));
        return new ExpectedValue(Shape.OTHER, description, (place, actual) -> {
            if (!actual.isObject()) {
                return mismatch(place, description, actual);
            }
            Set<String> names = new LinkedHashSet<>(members.keySet());
            if (!isPartial) {
                actual.fieldNames().forEachRemaining(names::add);
            }
            return names.stream()
                    .flatMap(name -> members
                            .getOrDefault(name, exactly(Differences.NOTHING))
                            .check(Differences.member(place, name), actual.path(name))
                            .stream())
                    .toList();
        });
    }

    private static ExpectedValue list(List<ExpectedValue> items) {
        return new ExpectedValue(
                Shape.LIST,
                items.toString(),
                (place, actual) -> !actual.isArray()
                        ? mismatch(place, items.toString(), actual)
                        : IntStream.range(0, Math.max(items.size(), actual.size()))
                                .boxed()
                                .flatMap(i -> (i < items.size() ? items.get(i) : exactly(Differences.NOTHING))
                                        .check(place + "[" + i + "]", actual.path(i)).stream())
                                .toList());
    }

    private static ExpectedValue withItems(YamlValue value, boolean isPartial) {
        List<ExpectedValue> items = itemsOf(value, isPartial);
        if (items.isEmpty()) {
            throw value.error("!contains [] checks nothing; list some items, or write !type array");
        }
        return such(
                Shape.LIST,
                "a list that contains " + items,
                actual -> actual.isArray()
                        && new Pairing(
                                        items.size(),
                                        actual.size(),
                                        (item, i) -> items.get(item).matches(actual.get(i)))
                                .unmet()
                                .isEmpty());
    }

    private static ExpectedValue withText(YamlValue value, JsonNode json) {
        if (json.isObject()) {
            throw value.error("!contains takes a text or a list; for some members of an object, write !partial");
        }
        return containing(value);
    }

    /** Any text that has this one in it. */
    static ExpectedValue containing(YamlValue value) {
        String part = nonEmptyText(value);
        return such(
                Shape.TEXT,
                "a text that contains " + TextNode.valueOf(part),
                actual -> actual.isTextual() && actual.textValue().contains(part));
    }

    private static ExpectedValue regex(YamlValue value) {
        Pattern pattern;
        try {
            pattern = Pattern.compile(nonEmptyText(value));
        } catch (PatternSyntaxException e) {
            throw value.error("this is not a regular expression: " + e.getDescription());
        }
        String description = "a text that matches /" + pattern + "/";
        return new ExpectedValue(Shape.TEXT, description, (place, actual) -> {
            try {
                return actual.isTextual() && pattern.matcher(actual.textValue()).find()
                        ? List.of()
                        : mismatch(place, description, actual);
            } catch (StackOverflowError e) {
                return List.of(place + ": the text is too long for /" + pattern
                        + "/; repeat a class such as [ab]*, not a group");
            }
        });
    }

    private static String nonEmptyText(YamlValue value) {
        if (value.text().isEmpty()) {
            throw value.error(
                    value.name() + " has an empty text, which matches anything; give part of the expected text");
        }
        return value.text();
    }

    private static ExpectedValue type(YamlValue value) {
        String type = value.oneOf(List.copyOf(TYPES.keySet()));
        String description = switch (type) {
            case "absent" -> "nothing";
            case "any" -> "any value";
            default -> "any " + type;
        };
        Shape shape = type.equals("string") ? Shape.TEXT : type.equals("array") ? Shape.LIST : Shape.OTHER;
        return such(shape, description, Objects.requireNonNull(TYPES.get(type)));
    }

    private static ExpectedValue between(YamlValue value, JsonNode ends) {
        if (ends.size() != 2
                || !ends.path(0).isNumber()
                || !ends.path(1).isNumber()
                || exceeds(ends.get(0), ends.get(1))) {
            throw value.error("!between takes the least and the greatest number, as in !between [1, 5]");
        }
        return such(
                Shape.OTHER,
                "a number from " + ends.get(0) + " to " + ends.get(1),
                actual -> actual.isNumber() && !exceeds(ends.get(0), actual) && !exceeds(actual, ends.get(1)));
    }

    private static boolean exceeds(JsonNode number, JsonNode other) {
        return number.decimalValue().compareTo(other.decimalValue()) > 0;
    }

    private static ExpectedValue such(Shape shape, String description, Predicate<JsonNode> test) {
        return new ExpectedValue(
                shape,
                description,
                (place, actual) -> test.test(actual) ? List.of() : mismatch(place, description, actual));
    }

    private static List<String> mismatch(String place, String description, JsonNode actual) {
        return List.of(place + ": expected " + description + ", got " + Differences.show(actual));
    }

    /** Whether it asks only that there be a value. */
    boolean isAnyValue() {
        return matches(NullNode.getInstance()) && matches(BooleanNode.TRUE);
    }

    Shape shape() {
        return shape;
    }

    /** One line for each mismatch, beginning with its path below {@code place}. */
    List<String> check(String place, JsonNode actual) {
        return comparison.apply(place, actual);
    }

    boolean matches(JsonNode actual) {
        return check("", actual).isEmpty();
    }

    @Override
    public String toString() {
        return description;
    }
}
