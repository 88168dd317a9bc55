package dev.sluice.internal.standard.pubnub;

import static dev.sluice.internal.standard.pubnub.Shapes.flag;
import static dev.sluice.internal.standard.pubnub.Shapes.names;
import static dev.sluice.internal.standard.pubnub.Shapes.object;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.port.Grants.Permission;
import dev.sluice.api.port.Grants.Scope;
import dev.sluice.api.port.Grants.Terms;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Tokens and legacy grants. */
final class AccessCalls {
    private static final long DEFAULT_TTL_MINUTES = 24 * 60;

    private AccessCalls() {}

    static void addTo(Exports exports) {
        exports.asyncFunction("grant", AccessCalls::grant);
        exports.asyncFunction("grantToken", AccessCalls::grantToken);
        exports.function("parseToken", call -> ParsedTokens.parse(call.argument(0, "token")));
    }

    private static CompletableFuture<?> grant(Call call) {
        Argument options = call.argument(0, "options");
        int bits = bits(options);
        Scope named = new Scope(
                each(options.member("channels"), bits),
                each(options.member("channelGroups"), bits),
                each(options.member("uuids"), bits));
        boolean namesNothing = named.equals(new Scope(Map.of(), Map.of(), Map.of()));
        Scope scope = namesNothing ? new Scope(Map.of("*", bits), Map.of("*", bits), Map.of()) : named;
        long ttl = options.member("ttl").isMissing()
                ? DEFAULT_TTL_MINUTES
                : options.member("ttl").as(Long.class);
        return call.ports()
                .grants()
                .grant(names(options.member("authKeys")), scope, ttl)
                .thenApply(_ -> object(
                        "status",
                        200,
                        "message",
                        "Success",
                        "service",
                        "Access Manager",
                        "payload",
                        object("ttl", ttl)));
    }

    private static CompletableFuture<String> grantToken(Call call) {
        Argument options = call.argument(0, "options");
        Terms terms = new Terms(
                options.member("ttl").as(Long.class),
                scope(options.member("resources")),
                scope(options.member("patterns")),
                given(either(options, "authorized_uuid", "authorizedUserId")).map(Argument::asString),
                given(options.member("meta")).map(Argument::asJson));
        return call.ports().grants().issueToken(terms);
    }

    private static Scope scope(Argument scope) {
        return new Scope(
                bitsByName(either(scope, "channels", "spaces")),
                bitsByName(scope.member("groups")),
                bitsByName(either(scope, "uuids", "users")));
    }

    private static Map<String, Integer> bitsByName(Argument byName) {
        Map<String, Integer> bits = new LinkedHashMap<>();
        Map<?, ?> members = byName.isMissing() ? Map.of() : byName.as(Map.class);
        members.keySet().stream().map(String::valueOf).forEach(name -> bits.put(name, bits(byName.member(name))));
        return bits;
    }

    private static Map<String, Integer> each(Argument names, int bits) {
        Map<String, Integer> each = new LinkedHashMap<>();
        names(names).forEach(name -> each.put(name, bits));
        return each;
    }

    private static int bits(Argument flags) {
        return Arrays.stream(Permission.values())
                .filter(permission -> flag(flags.member(permission.word()), false))
                .mapToInt(Permission::bit)
                .sum();
    }

    /** The SDK has two vocabularies. */
    private static Argument either(Argument parent, String name, String otherName) {
        return given(parent.member(name)).orElseGet(() -> parent.member(otherName));
    }

    private static Optional<Argument> given(Argument argument) {
        return argument.isMissing() ? Optional.empty() : Optional.of(argument);
    }
}
