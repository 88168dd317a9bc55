package dev.sluice.internal.standard.pubnub;

import static dev.sluice.internal.standard.pubnub.Shapes.object;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.api.Argument;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Grants.Permission;
import dev.sluice.internal.json.Jackson;
import java.io.IOException;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Shows what a token says, as the SDK does: without checking its signature. */
final class ParsedTokens {
    private static final ObjectMapper CBOR = Jackson.cbor();
    private static final int MAX_LENGTH = 32 << 10;

    private ParsedTokens() {}

    static Object parse(Argument given) {
        String text = given.asString();
        try {
            JsonNode token = CBOR.readTree(Base64.getUrlDecoder().decode(text.length() > MAX_LENGTH ? "" : text));
            if (!token.path("sig").isBinary()) {
                throw notAToken();
            }
            var parsed = object(
                    "version",
                    token.path("v").asInt(),
                    "timestamp",
                    token.path("t").asLong());
            parsed.put("ttl", token.path("ttl").asLong());
            parsed.putAll(object(
                    "authorized_uuid", Optional.ofNullable(token.path("uuid").textValue())));
            parsed.putAll(object("resources", scope(token.path("res")), "patterns", scope(token.path("pat"))));
            parsed.putAll(object("meta", Optional.of(token.path("meta")).filter(meta -> !meta.isEmpty())));
            parsed.put("signature", token.path("sig").binaryValue());
            return parsed;
        } catch (IOException | IllegalArgumentException e) {
            throw notAToken();
        }
    }

    private static Optional<?> scope(JsonNode scope) {
        var kinds = object(
                "uuids",
                byName(scope.path("uuid")),
                "channels",
                byName(scope.path("chan")),
                "groups",
                byName(scope.path("grp")));
        return kinds.isEmpty() ? Optional.empty() : Optional.of(kinds);
    }

    private static Optional<?> byName(JsonNode bits) {
        Map<String, Object> names = new LinkedHashMap<>();
        bits.forEachEntry((name, value) -> {
            Map<String, Boolean> flags = new LinkedHashMap<>();
            for (Permission permission : Permission.values()) {
                flags.put(permission.word(), permission.isIn(value.asInt()));
            }
            names.put(name, flags);
        });
        return names.isEmpty() ? Optional.empty() : Optional.of(names);
    }

    private static ModuleException notAToken() {
        return new ModuleException("TypeError", "the text is not a token");
    }
}
