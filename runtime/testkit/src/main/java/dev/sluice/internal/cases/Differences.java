package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonTrees;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Says where two JSON values differ. Numbers are compared by value, and the order of members does not count. */
final class Differences {
    static final JsonNode NOTHING = MissingNode.getInstance();

    /** In texts that agree for longer than this, the eye needs help to find where they part. */
    private static final int EASY_TO_SCAN = 40;

    private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z_]\\w*");

    private Differences() {}

    /** One line for each mismatch, beginning with its path below {@code place}. */
    static List<String> between(String place, JsonNode expected, JsonNode actual) {
        List<String> found = new ArrayList<>();
        if (expected.isObject() && actual.isObject()) {
            Set<String> names = new LinkedHashSet<>();
            expected.fieldNames().forEachRemaining(names::add);
            actual.fieldNames().forEachRemaining(names::add);
            names.forEach(name -> found.addAll(between(member(place, name), expected.path(name), actual.path(name))));
        } else if (expected.isArray() && actual.isArray()) {
            for (int i = 0; i < Math.max(expected.size(), actual.size()); i++) {
                found.addAll(between(place + "[" + i + "]", expected.path(i), actual.path(i)));
            }
        } else if (!same(expected, actual)) {
            found.add(place + ": expected " + show(expected) + ", got " + show(actual)
                    + whereTextsPart(expected, actual));
        }
        return found;
    }

    static JsonNode text(@Nullable String text) {
        return text == null ? NOTHING : TextNode.valueOf(text);
    }

    static String member(String place, String name) {
        return PLAIN_NAME.matcher(name).matches() ? place + "." + name : place + "[" + TextNode.valueOf(name) + "]";
    }

    static JsonNode tree(Json json) {
        return JsonTrees.read(json).orElseGet(() -> TextNode.valueOf(json.toString()));
    }

    static String show(JsonNode value) {
        return value.isMissingNode() ? "nothing" : value.toString();
    }

    private static String whereTextsPart(JsonNode expected, JsonNode actual) {
        int at = expected.isTextual() && actual.isTextual()
                ? Arrays.mismatch(
                        expected.textValue().codePoints().toArray(),
                        actual.textValue().codePoints().toArray())
                : 0;
        return at > EASY_TO_SCAN ? " (they differ from character " + (at + 1) + ")" : "";
    }

    private static boolean same(JsonNode expected, JsonNode actual) {
        return (expected.isNumber() && actual.isNumber())
                ? expected.decimalValue().compareTo(actual.decimalValue()) == 0
                : expected.equals(actual);
    }
}
