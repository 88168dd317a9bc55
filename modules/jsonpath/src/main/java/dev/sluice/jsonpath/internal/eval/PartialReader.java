package dev.sluice.jsonpath.internal.eval;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.sluice.jsonpath.JsonPathException;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Builds as much of a JSON text as a filter can see, with exact numbers. */
public final class PartialReader {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    /** The caller bounds the text's size. Names come from strangers, so they stay out of the JVM's string table. */
    private static final JsonFactory PARSERS = JsonFactory.builder()
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNumberLength(Integer.MAX_VALUE)
                    .maxNameLength(Integer.MAX_VALUE)
                    .maxStringLength(Integer.MAX_VALUE)
                    .maxNestingDepth(Evaluation.MAX_DEPTH)
                    .build())
            .build();

    private PartialReader() {}

    /** An object of the top-level {@code members} alone, or the whole value if that is null. */
    public static JsonNode read(byte[] utf8, @Nullable Set<String> members) {
        try (JsonParser parser = PARSERS.createParser(utf8)) {
            JsonToken first = parser.nextToken();
            if (first == null) {
                throw new JsonPathException("the value is not JSON: it is empty");
            } else if (members == null) {
                return value(parser, first);
            }
            return first == JsonToken.START_OBJECT ? object(parser, members) : NODES.objectNode();
        } catch (JsonProcessingException malformed) {
            throw new JsonPathException("the value is not JSON"
                    + (malformed.getLocation() == null
                            ? ", or nests too deeply"
                            : " at byte " + malformed.getLocation().getByteOffset()));
        } catch (IOException undecodable) {
            throw new JsonPathException("the value is not JSON in UTF-8");
        }
    }

    private static JsonNode value(JsonParser parser, JsonToken token) throws IOException {
        return switch (token) {
            case START_OBJECT -> object(parser, null);
            case START_ARRAY -> array(parser);
            case VALUE_STRING -> NODES.textNode(parser.getText());
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> number(parser, token);
            case VALUE_TRUE, VALUE_FALSE -> NODES.booleanNode(token == JsonToken.VALUE_TRUE);
            default -> NODES.nullNode();
        };
    }

    /** Reads to the end even when it has all it wants, since the last of two members with one name counts. */
    private static JsonNode object(JsonParser parser, @Nullable Set<String> wanted) throws IOException {
        ObjectNode object = NODES.objectNode();
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            JsonToken token = parser.nextToken();
            if (wanted == null || wanted.contains(name)) {
                object.set(name, value(parser, token));
            } else {
                parser.skipChildren();
            }
        }
        return object;
    }

    private static JsonNode array(JsonParser parser) throws IOException {
        ArrayNode array = NODES.arrayNode();
        for (JsonToken token = parser.nextToken(); token != JsonToken.END_ARRAY; token = parser.nextToken()) {
            array.add(value(parser, token));
        }
        return array;
    }

    private static JsonNode number(JsonParser parser, JsonToken token) throws IOException {
        if (token == JsonToken.VALUE_NUMBER_INT && parser.getTextLength() <= 18) {
            return NODES.numberNode(parser.getLongValue());
        }
        Number number = Values.parseNumber(parser.getText());
        return number instanceof BigDecimal exact ? DecimalNode.valueOf(exact) : NODES.numberNode(number.doubleValue());
    }
}
