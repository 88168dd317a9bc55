package dev.sluice.internal.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.api.port.Grants.Scope;
import dev.sluice.api.port.Grants.Terms;
import dev.sluice.internal.json.JsonTrees;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Reads a request for a token, in the form that PubNub's clients send. The admin API takes the same. */
public final class TokenTerms {
    public static final int MAX_BODY_BYTES = 64 << 10;

    private TokenTerms() {}

    public static Terms read(Json body) {
        JsonNode request = JsonTrees.read(body)
                .filter(tree ->
                        tree.path("ttl").isInt() && tree.path("permissions").isObject())
                .orElseThrow(() -> ApiError.badRequest("the body needs a ttl in whole minutes, and permissions"));
        JsonNode permissions = request.path("permissions");
        if (permissions.has("uuid") && !permissions.path("uuid").isTextual()) {
            throw ApiError.badRequest("permissions.uuid must be a string");
        }
        return new Terms(
                request.path("ttl").asLong(),
                scope(permissions.path("resources")),
                scope(permissions.path("patterns")),
                Optional.ofNullable(permissions.path("uuid").textValue()),
                Optional.ofNullable(permissions.get("meta")).map(JsonTrees::write));
    }

    private static Scope scope(JsonNode scope) {
        return new Scope(bits(scope.path("channels")), bits(scope.path("groups")), bits(scope.path("uuids")));
    }

    private static Map<String, Integer> bits(JsonNode byName) {
        Map<String, Integer> bits = new LinkedHashMap<>();
        byName.forEachEntry((name, value) -> {
            if (!value.isInt() || value.asInt() < 0 || value.asInt() > 255) {
                throw ApiError.badRequest("the permissions of '" + name + "' must be a number from 0 to 255");
            }
            bits.put(name, value.asInt());
        });
        return bits;
    }
}
