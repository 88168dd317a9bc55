package dev.sluice.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.sluice.api.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** JSON as Jackson's trees, with every digit of its numbers. */
public final class JsonTrees {

    private JsonTrees() {}

    /** Empty for JSON that is beyond the parser, such as a number of a thousand digits. */
    public static Optional<JsonNode> read(Json json) {
        try {
            return Optional.of(Jackson.exact().readTree(json.bytes()));
        } catch (IOException | NumberFormatException e) {
            return Optional.empty();
        }
    }

    /** Reads any JSON. A number that is beyond the parser becomes a node that only writes its text. */
    public static JsonNode readAny(Json json) {
        return read(json).orElseGet(() -> {
            try (JsonParser in = Jackson.TOKENS.createParser(json.bytes())) {
                in.nextToken();
                return currentTree(in);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    /** As {@link #readAny}, but of an object it keeps only that member, and of any other value nothing. */
    public static ObjectNode readOnly(Json json, String member) {
        ObjectNode object = JsonNodeFactory.instance.objectNode();
        try (JsonParser in = Jackson.TOKENS.createParser(json.bytes())) {
            if (in.nextToken() == JsonToken.START_OBJECT) {
                // To the end, since the last of two members with one name counts.
                for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
                    in.nextToken();
                    if (name.equals(member)) {
                        object.set(name, currentTree(in));
                    } else {
                        in.skipChildren();
                    }
                }
            }
            return object;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static JsonNode currentTree(JsonParser in) throws IOException {
        JsonNodeFactory nodes = JsonNodeFactory.instance;
        return switch (in.currentToken()) {
            case START_OBJECT -> {
                ObjectNode object = nodes.objectNode();
                for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
                    in.nextToken();
                    object.set(name, currentTree(in));
                }
                yield object;
            }
            case START_ARRAY -> {
                ArrayNode array = nodes.arrayNode();
                while (in.nextToken() != JsonToken.END_ARRAY) {
                    array.add(currentTree(in));
                }
                yield array;
            }
            case VALUE_STRING -> nodes.textNode(in.getText());
            default -> read(Json.trusted(in.getText())).orElse(nodes.rawValueNode(new RawValue(in.getText())));
        };
    }

    /** The members of an object, each exactly as it was written. Empty for any other value. */
    public static Optional<Map<String, Json>> members(Json json) {
        try (JsonParser in = Jackson.TOKENS.createParser(json.bytes())) {
            if (in.nextToken() != JsonToken.START_OBJECT) {
                return Optional.empty();
            }
            Map<String, Json> members = new HashMap<>();
            for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
                in.nextToken();
                members.put(name, currentValue(in, json));
            }
            return Optional.of(members);
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    /** The items of an array, each exactly as it was written. Empty for any other value. */
    public static Optional<List<Json>> items(Json json) {
        try (JsonParser in = Jackson.TOKENS.createParser(json.bytes())) {
            if (in.nextToken() != JsonToken.START_ARRAY) {
                return Optional.empty();
            }
            List<Json> items = new ArrayList<>();
            while (in.nextToken() != JsonToken.END_ARRAY) {
                items.add(currentValue(in, json));
            }
            return Optional.of(items);
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private static Json currentValue(JsonParser in, Json whole) throws IOException {
        int start = (int) in.currentTokenLocation().getByteOffset();
        in.skipChildren().finishToken();
        return Json.trusted(Arrays.copyOfRange(
                whole.bytes(), start, (int) in.currentLocation().getByteOffset()));
    }

    public static Json write(JsonNode tree) {
        return JsonOutput.value(out -> Jackson.exact().writeTree(out, tree));
    }
}
