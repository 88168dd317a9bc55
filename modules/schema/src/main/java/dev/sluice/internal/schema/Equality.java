package dev.sluice.internal.schema;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Equality as JSON Schema has it, in which 1 and 1.0 are one number at any depth. Values are compared by a text that
 * stands for them: the validator's own search is quadratic when hashes collide, as those of small objects do even by
 * accident, and a set of strings stays fast whatever they are.
 */
final class Equality {
    private static final int STEPS_PER_VALUE = 4;
    private static final int CHARACTERS_PER_STEP = 8;

    private Equality() {}

    static boolean hasDuplicates(JsonNode items, StepBudget budget) {
        Set<String> seen = new HashSet<>();
        for (JsonNode item : items) {
            if (!seen.add(keyOf(item, budget))) {
                return true;
            }
        }
        return false;
    }

    /** Two values give the same text exactly if they are equal. */
    static String keyOf(JsonNode value, StepBudget budget) {
        StringBuilder key = new StringBuilder();
        write(value, key, budget);
        budget.charge(STEPS_PER_VALUE + key.length() / CHARACTERS_PER_STEP);
        return key.toString();
    }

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
        } else if (value.isDouble() && value.doubleValue() % 1 == 0) {
            key.append(value.decimalValue().toBigInteger()).append(',');
        } else {
            key.append(value.asText()).append(',');
        }
    }

    private static void writeText(String text, StringBuilder key) {
        key.append('"').append(text.length()).append(':').append(text);
    }
}
