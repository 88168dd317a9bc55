package dev.sluice.internal.schema;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import java.util.function.ToLongFunction;

/** What each of the validator's keywords does by itself, in steps. Subschemas and patterns pay for their own work. */
final class KeywordCosts {
    private KeywordCosts() {}

    /** The cost of applying a keyword with this argument to a value. */
    static ToLongFunction<JsonNode> of(String keyword, JsonNode argument) {
        return switch (keyword) {
            case "properties", "required", "dependentSchemas", "allOf", "anyOf", "oneOf", "prefixItems" ->
                fixed(1 + argument.size() / 2);
            case "const", "dependentRequired", "dependencies" -> {
                long steps = weight(argument);
                yield value -> steps + arithmetic(value);
            }
            case "items", "additionalItems", "contains" -> value -> 1 + value.size() / 2;
            case "additionalProperties", "patternProperties", "propertyNames" -> value -> 1 + value.size();
            case "unevaluatedProperties", "unevaluatedItems" -> value -> 16 + 2L * value.size();
            case "enum" -> value -> weight(value) + (value.isNumber() ? 4 + digits(value) : 0);
            case "minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum" -> value -> 1 + arithmetic(value);
            case "multipleOf" -> {
                long divisor = digits(argument);
                yield value -> 8 + square(digits(value) + divisor) / 8;
            }
            case "minLength", "maxLength" -> value -> 1 + length(value) / 64;
            case "contentEncoding", "contentMediaType" -> value -> 1 + length(value) / 4;
            case "format" -> format(argument.asText());
            default -> fixed(1);
        };
    }

    /** What a keyword costs on top of that when it fails. */
    static long ofFailing(String keyword, JsonNode argument) {
        return switch (keyword) {
            // These write out their subschema for the fault.
            case "not", "contains" -> 8 + 2 * weight(argument);
            // Most formats fail by throwing.
            case "format" -> 100;
            default -> 0;
        };
    }

    private static ToLongFunction<JsonNode> fixed(long steps) {
        return _ -> steps;
    }

    private static ToLongFunction<JsonNode> format(String name) {
        return switch (name) {
            // Converting an international name is slow, and grows with the square of its length.
            case "idn-hostname" -> value -> 200 + length(value) + square(length(value)) / 256;
            case "hostname", "email", "idn-email" ->
                value -> value.isTextual() ? 32 + length(value) + square(length(value)) / 256 : 1;
            default -> value -> 12 + length(value) / 2;
        };
    }

    /** Of reading all of a value. */
    private static long weight(JsonNode value) {
        long steps = 1 + length(value) / 32 + arithmetic(value);
        if (value.isObject()) {
            for (Map.Entry<String, JsonNode> member : value.properties()) {
                steps += member.getKey().length() / 32 + weight(member.getValue());
            }
        } else if (value.isArray()) {
            for (JsonNode item : value) {
                steps += weight(item);
            }
        }
        return steps;
    }

    /** Any number but a small integer is compared as a decimal. */
    private static long arithmetic(JsonNode value) {
        return value.isDouble() || value.isBigInteger() ? 2 + digits(value) : 0;
    }

    /** Roughly how far a number's first digit is from the point. */
    private static long digits(JsonNode value) {
        if (value.isBigInteger()) {
            return value.bigIntegerValue().bitLength() / 3;
        }
        double number = value.doubleValue();
        return number == 0 ? 0 : Math.abs(Math.getExponent(number)) / 3;
    }

    private static long length(JsonNode value) {
        return value.isTextual() ? value.textValue().length() : 0;
    }

    private static long square(long number) {
        return number * number;
    }
}
