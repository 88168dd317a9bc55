package dev.sluice.internal.http.pubnub;

import dev.sluice.api.Json;
import dev.sluice.api.port.Grants.Permission;
import dev.sluice.api.port.Grants.Scope;
import dev.sluice.internal.access.Access;
import dev.sluice.internal.http.RequestBodies;
import dev.sluice.internal.http.TokenTerms;
import dev.sluice.internal.json.JsonOutput;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Access Manager: tokens, and legacy grants. Only a request signed with the secret key gets an answer. */
final class GrantRoutes {
    static final String SERVICE = "Access Manager";

    private static final long DEFAULT_TTL_MINUTES = 24 * 60;

    private final Access access;

    GrantRoutes(Access access) {
        this.access = access;
    }

    void addTo(Endpoints endpoints) {
        endpoints.add(HttpMethod.POST, "/v3/pam/:sub/grant", this::issue);
        endpoints.add(HttpMethod.DELETE, "/v3/pam/:sub/grant/:token", this::revoke);
        endpoints.get("/v2/auth/grant/sub-key/:sub", this::grant);
    }

    private void issue(PubnubCall call) {
        HttpServerRequest request = call.routing().request();
        RequestBodies.read(call.routing(), TokenTerms.MAX_BODY_BYTES, body -> {
            Signatures.signer(call.routing(), "POST", body, access);
            call.reply(
                    access.issueToken(TokenTerms.read(RequestBodies.toJson(request, body))),
                    token -> success("data", out -> out.writeStringField("token", token)));
        });
    }

    private void revoke(PubnubCall call) {
        Signatures.signer(call.routing(), "DELETE", new byte[0], access);
        call.reply(access.revoke(call.path("token")), _ -> success("data", _ -> {}));
    }

    private void grant(PubnubCall call) {
        Signatures.signer(call.routing(), "GET", new byte[0], access);
        int bits = Arrays.stream(Permission.values())
                .filter(permission -> call.flag(permission.word().substring(0, 1)))
                .mapToInt(Permission::bit)
                .sum();
        Scope named = new Scope(
                each(call.param("channel"), bits),
                each(call.param("channel-group"), bits),
                each(call.param("target-uuid"), bits));
        boolean namesNothing = named.equals(new Scope(Map.of(), Map.of(), Map.of()));
        Scope scope = namesNothing ? new Scope(Map.of("*", bits), Map.of("*", bits), Map.of()) : named;
        long ttl = call.wholeNumber("ttl").orElse(DEFAULT_TTL_MINUTES);
        List<String> authKeys = PubnubCall.split(call.param("auth"));
        call.reply(
                access.grant(authKeys, scope, ttl),
                _ -> success("payload", out -> {
                    out.writeStringField("subscribe_key", call.path("sub"));
                    out.writeNumberField("ttl", ttl);
                }));
    }

    private static Map<String, Integer> each(String names, int bits) {
        return PubnubCall.split(names).stream().distinct().collect(Collectors.toMap(name -> name, _ -> bits));
    }

    private static Json success(String holder, JsonOutput.Content members) {
        return JsonOutput.object(out -> {
            out.writeNumberField("status", 200);
            out.writeStringField("message", "Success");
            out.writeStringField("service", SERVICE);
            out.writeObjectFieldStart(holder);
            members.writeTo(out);
            out.writeEndObject();
        });
    }
}
