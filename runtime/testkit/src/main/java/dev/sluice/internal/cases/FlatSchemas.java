package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Random;

/** Boils a schema's references and combinations down to one set of keywords, choosing among alternatives at random. */
final class FlatSchemas {
    /** References may go round in a circle. */
    private static final int MAX_PARTS = 200;

    private FlatSchemas() {}

    static ObjectNode flatten(JsonNode schema, JsonNode root, Random random) {
        ObjectNode flat = JsonNodeFactory.instance.objectNode();
        Deque<JsonNode> parts = new ArrayDeque<>(List.of(schema));
        for (int i = 0; i < MAX_PARTS && !parts.isEmpty(); i++) {
            JsonNode part = parts.remove();
            part.properties().forEach(keyword -> merge(flat, keyword.getKey(), keyword.getValue()));
            String reference = part.path("$ref").asText();
            if (reference.equals("#") || reference.startsWith("#/")) {
                parts.add(root.at(reference.substring(1)));
            }
            part.path("allOf").forEach(parts::add);
            for (JsonNode choices : List.of(part.path("anyOf"), part.path("oneOf"))) {
                if (!choices.isEmpty()) {
                    parts.add(choices.path(random.nextInt(choices.size())));
                }
            }
            if (part.has("if")) {
                parts.addAll(
                        random.nextBoolean()
                                ? List.of(part.path("if"), part.path("then"))
                                : List.of(part.path("else")));
            }
        }
        return flat;
    }

    private static void merge(ObjectNode flat, String keyword, JsonNode added) {
        JsonNode known = flat.get(keyword);
        if (known == null) {
            flat.set(keyword, added);
        } else if (keyword.equals("required")
                && known instanceof ArrayNode first
                && added instanceof ArrayNode second) {
            flat.putArray(keyword).addAll(first).addAll(second);
        } else if (keyword.equals("properties")) {
            ObjectNode members = flat.putObject(keyword);
            for (JsonNode side : List.of(known, added)) {
                side.properties()
                        .forEach(member -> members.withObjectProperty(member.getKey())
                                .withArrayProperty("allOf")
                                .add(member.getValue()));
            }
        } else if (known.isNumber() && added.isNumber()) {
            boolean isLowerBound = keyword.startsWith("min") || keyword.equals("exclusiveMinimum");
            flat.set(keyword, isLowerBound == (added.doubleValue() > known.doubleValue()) ? added : known);
        }
    }
}
