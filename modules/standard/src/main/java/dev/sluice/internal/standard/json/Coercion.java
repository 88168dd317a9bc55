package dev.sluice.internal.standard.json;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.sluice.api.Call;
import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.internal.json.Jackson;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Converts the scalars in a value to the types that a schema gives them, where that loses nothing. */
final class Coercion {
    private static final ObjectMapper JSON = Jackson.plain();
    private static final Pattern NUMBER =
            Pattern.compile("[-+]?(\\d{1,300}(\\.\\d{1,300})?|\\.\\d{1,300})([eE][-+]?\\d{1,3})?");

    private final JsonNode root;
    private final Call call;

    Coercion(JsonNode schema, Call call) {
        this.root = schema;
        this.call = call;
    }

    Json apply(Json value) {
        try {
            return Json.trusted(
                    JSON.writeValueAsBytes(coerce(root, JSON.readTree(value.bytes()), JsonPointer.empty())));
        } catch (IOException e) {
            throw new ModuleException("RangeError", "value has a number or a name that is too large");
        } catch (StackOverflowError e) {
            throw new ModuleException("RangeError", "the schema's references cannot be followed to the end");
        }
    }

    private JsonNode coerce(JsonNode schema, JsonNode original, JsonPointer at) {
        call.checkpoint();
        JsonNode value = original;
        String reference = schema.path("$ref").asText();
        if (reference.equals("#") || reference.startsWith("#/")) {
            value = coerce(root.at(reference.substring(1)), value, at);
        }
        for (JsonNode part : schema.path("allOf")) {
            value = coerce(part, value, at);
        }
        value = toType(typesOf(schema), value, at);
        if (value instanceof ObjectNode object) {
            for (Map.Entry<String, JsonNode> member : object.properties()) {
                JsonNode named = schema.path("properties").path(member.getKey());
                JsonNode applicable = named.isMissingNode() && !schema.has("patternProperties")
                        ? schema.path("additionalProperties")
                        : named;
                member.setValue(
                        applicable.isObject()
                                ? coerce(applicable, member.getValue(), at.appendProperty(member.getKey()))
                                : member.getValue());
            }
        } else if (value instanceof ArrayNode array) {
            JsonNode positional = schema.path(schema.path("items").isArray() ? "items" : "prefixItems");
            for (int i = 0; i < array.size(); i++) {
                array.set(
                        i,
                        coerce(
                                positional.has(i) ? positional.get(i) : schema.path("items"),
                                array.get(i),
                                at.appendIndex(i)));
            }
        }
        return value;
    }

    /** Its own types or, if each of its alternatives has some, all of theirs. */
    private static List<String> typesOf(JsonNode schema) {
        List<String> types = new ArrayList<>();
        JsonNode own = schema.path("type");
        (own.isTextual() ? List.of(own) : own).forEach(type -> types.add(type.asText()));
        if (types.isEmpty()) {
            for (JsonNode alternative : schema.path(schema.has("anyOf") ? "anyOf" : "oneOf")) {
                List<String> theirs = typesOf(alternative);
                if (theirs.isEmpty()) {
                    return List.of();
                }
                types.addAll(theirs);
            }
        }
        return types;
    }

    private static JsonNode toType(List<String> types, JsonNode value, JsonPointer at) {
        if (types.isEmpty() || types.stream().anyMatch(type -> isOfType(value, type))) {
            return value;
        }
        for (String type : types) {
            JsonNode converted = value.isValueNode() && !value.isNull()
                    ? convert(value.asText().strip(), type)
                    : null;
            if (converted != null && isOfType(converted, type)) {
                return converted;
            }
        }
        String shown = value.toString().length() > 60 ? value.toString().substring(0, 60) + "…" : value.toString();
        throw new ModuleException(
                "TypeError",
                (at.matches() ? "" : at + ": ") + shown + " cannot be converted to " + String.join(" or ", types));
    }

    private static boolean isOfType(JsonNode value, String type) {
        return switch (type) {
            case "string" -> value.isTextual();
            case "number" -> value.isNumber();
            case "integer" -> value.isNumber() && value.canConvertToExactIntegral();
            case "boolean" -> value.isBoolean();
            case "array" -> value.isArray();
            case "object" -> value.isObject();
            default -> value.isNull();
        };
    }

    private static @Nullable JsonNode convert(String text, String type) {
        return switch (type) {
            case "string" -> TextNode.valueOf(text);
            case "number", "integer" -> NUMBER.matcher(text).matches() ? number(text) : null;
            case "boolean" ->
                text.matches("(?i)true|false|0|1") ? BooleanNode.valueOf(text.matches("(?i)true|1")) : null;
            case "null" -> text.isEmpty() || text.equals("null") ? NullNode.getInstance() : null;
            default -> null;
        };
    }

    private static @Nullable JsonNode number(String text) {
        if (text.matches("[-+]?\\d+")) {
            return JSON.getNodeFactory().numberNode(new BigInteger(text));
        }
        double number = Double.parseDouble(text);
        return Double.isFinite(number) ? JSON.getNodeFactory().numberNode(number) : null;
    }
}
