package dev.sluice.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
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

    /** The members of an object, each exactly as it was written. Empty for any other value. */
    public static Optional<Map<String, Json>> members(Json json) {
        try (JsonParser in = Jackson.TOKENS.createParser(json.bytes())) {
            if (in.nextToken() != JsonToken.START_OBJECT) {
                return Optional.empty();
            }
            Map<String, Json> members = new HashMap<>();
            for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
                in.nextToken();
                int start = (int) in.currentTokenLocation().getByteOffset();
                in.skipChildren().finishToken();
                int end = (int) in.currentLocation().getByteOffset();
                members.put(name, Json.trusted(Arrays.copyOfRange(json.bytes(), start, end)));
            }
            return Optional.of(members);
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    public static Json write(JsonNode tree) {
        return JsonOutput.value(out -> Jackson.exact().writeTree(out, tree));
    }
}
