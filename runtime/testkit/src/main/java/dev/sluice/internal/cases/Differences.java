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

    private static final int MAX_SHOWN = 200;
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
            int from = expected.isTextual() && actual.isTextual()
                    ? nearMismatch(expected.toString(), actual.toString())
                    : 0;
            found.add(place + ": expected " + show(expected, from) + ", got " + show(actual, from));
        }
        return found;
    }

    static List<String> ofText(String place, String expected, @Nullable String actual) {
        return between(place, TextNode.valueOf(expected), actual == null ? NOTHING : TextNode.valueOf(actual));
    }

    static String member(String place, String name) {
        return PLAIN_NAME.matcher(name).matches() ? place + "." + name : place + "[" + TextNode.valueOf(name) + "]";
    }

    static JsonNode tree(Json json) {
        return JsonTrees.read(json).orElseGet(() -> TextNode.valueOf(json.toString()));
    }

    static String show(JsonNode value) {
        return show(value, 0);
    }

    private static String show(JsonNode value, int from) {
        String text = value.isMissingNode() ? "nothing" : value.toString();
        int to = Math.min(text.length(), from + MAX_SHOWN);
        return (from > 0 ? "..." : "") + text.substring(from, to) + (to < text.length() ? "..." : "");
    }

    /** Where to begin showing two long texts so that the first difference is in view. */
    private static int nearMismatch(String expected, String actual) {
        int at = Arrays.mismatch(expected.toCharArray(), actual.toCharArray());
        return at < MAX_SHOWN / 2 ? 0 : at - MAX_SHOWN / 4;
    }

    private static boolean same(JsonNode expected, JsonNode actual) {
        return (expected.isNumber() && actual.isNumber())
                ? expected.decimalValue().compareTo(actual.decimalValue()) == 0
                : expected.equals(actual);
    }
}
