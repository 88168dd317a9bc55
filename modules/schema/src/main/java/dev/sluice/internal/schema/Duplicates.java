package dev.sluice.internal.schema;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Decides {@code uniqueItems}. The validator's own search is quadratic when hashes collide, as those of small objects do
 * even by accident. A set of strings stays fast whatever they are.
 */
final class Duplicates {
    private static final int STEPS_PER_VALUE = 4;
    private static final int CHARACTERS_PER_STEP = 8;

    private Duplicates() {}

    static boolean areAmong(JsonNode items, StepBudget budget) {
        Set<String> seen = new HashSet<>();
        StringBuilder key = new StringBuilder();
        for (JsonNode item : items) {
            key.setLength(0);
            write(item, key, budget);
            budget.charge(STEPS_PER_VALUE + key.length() / CHARACTERS_PER_STEP);
            if (!seen.add(key.toString())) {
                return true;
            }
        }
        return false;
    }

    /** Two values give the same text only if they are equal. */
    private static void write(JsonNode value, StringBuilder key, StepBudget budget) {
        budget.charge(value.isBigInteger() ? value.bigIntegerValue().bitLength() / 4 : STEPS_PER_VALUE);
        if (value.isObject()) {
            List<Map.Entry<String, JsonNode>> members = new ArrayList<>(value.properties());
            members.sort(Map.Entry.comparingByKey());
            key.append('{');
            for (Map.Entry<String, JsonNode> member : members) {
                writeText(member.getKey(), key);
                write(member.getValue(), key, budget);
            }
            key.append('}');
        } else if (value.isArray()) {
            key.append('[');
            value.forEach(item -> write(item, key, budget));
            key.append(']');
        } else if (value.isTextual()) {
            writeText(value.textValue(), key);
        } else {
            key.append(value.asText()).append(',');
        }
    }

    private static void writeText(String text, StringBuilder key) {
        key.append('"').append(text.length()).append(':').append(text);
    }
}
