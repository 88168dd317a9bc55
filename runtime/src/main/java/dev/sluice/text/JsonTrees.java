package dev.sluice.text;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.sluice.api.Json;
import java.io.IOException;
import java.util.Optional;

/** JSON as Jackson's trees, with every digit of its numbers. */
public final class JsonTrees {
    private static final ObjectMapper MAPPER = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .build();

    private JsonTrees() {}

    /** Empty for JSON that is beyond the parser, such as a number of a thousand digits. */
    public static Optional<JsonNode> read(Json json) {
        try {
            return Optional.of(MAPPER.readTree(json.bytes()));
        } catch (IOException | NumberFormatException e) {
            return Optional.empty();
        }
    }

    public static Json write(JsonNode tree) {
        return JsonOutput.value(out -> MAPPER.writeTree(out, tree));
    }
}
