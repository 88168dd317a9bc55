package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.jsonpath.Dialect;
import dev.sluice.jsonpath.JsonPath;
import dev.sluice.jsonpath.JsonPathException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** What JSONPaths should find in a message or a body. */
final class ExpectedPaths {
    /** Only names and indexes, so that it finds one value at most. */
    private static final Pattern SINGULAR = Pattern.compile(
            "\\$(?:\\.[^.\\[*]++|\\[\\s*+(?:-?\\d++|'(?:\\\\.|[^'\\\\])*+'|\"(?:\\\\.|[^\"\\\\])*+\")\\s*+])*+");

    private record Expected(JsonPath path, ExpectedValue value) {}

    private final List<Expected> expectations = new ArrayList<>();

    ExpectedPaths(YamlValue paths) {
        for (YamlValue.Member member :
                Fields.filled(MatchTag.atMostPartial(paths), "{ $.total: 900 }").members()) {
            try {
                JsonPath path = JsonPath.compile(member.key().text(), Dialect.RFC_9535);
                expectations.add(new Expected(path, ExpectedValue.read(member.value())));
            } catch (JsonPathException e) {
                throw member.key().error("this is not a JSONPath: " + e.getMessage());
            }
        }
    }

    List<String> check(String place, JsonNode document) {
        List<String> problems = new ArrayList<>();
        for (Expected expected : expectations) {
            String path = place + expected.path().toString().substring(1);
            try {
                problems.addAll(expected.value().check(path, find(expected, document)));
            } catch (JsonPathException e) {
                problems.add(path + ": " + e.getMessage());
            }
        }
        return problems;
    }

    private static JsonNode find(Expected expected, JsonNode document) {
        if (document.isMissingNode()) {
            return document;
        }
        List<JsonNode> matches = expected.path().values(document);
        if (SINGULAR.matcher(expected.path().toString()).matches()) {
            return matches.isEmpty() ? Differences.NOTHING : matches.getFirst();
        }
        // An empty list must not pass for "any value", nor fail "absent".
        if (matches.isEmpty() && expected.value().shape() != ExpectedValue.Shape.LIST) {
            return Differences.NOTHING;
        }
        return matches.size() == 1 && expected.value().shape() != ExpectedValue.Shape.LIST
                ? matches.getFirst()
                : JsonNodeFactory.instance.arrayNode().addAll(matches);
    }
}
