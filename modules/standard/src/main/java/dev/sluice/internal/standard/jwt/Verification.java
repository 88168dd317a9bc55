package dev.sluice.internal.standard.jwt;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.ModuleException;
import dev.sluice.api.ScriptValue;
import dev.sluice.internal.standard.support.AsymmetricKeys;
import dev.sluice.internal.standard.support.ByteEncoding;
import dev.sluice.internal.standard.support.Digests;
import dev.sluice.internal.standard.support.Numbers;
import java.security.MessageDigest;
import java.security.PublicKey;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** {@code jwt.verify}. Its refusals have jsonwebtoken's names and words, since scripts test them. */
final class Verification {
    private Verification() {}

    static Object verify(Call call) {
        Argument text = call.argument(0, "token");
        Argument options = call.argument(2, "options");
        if (text.value().kind() != ScriptValue.Kind.STRING || text.asString().isEmpty()) {
            throw refusal(
                    text.isMissing() || text.value().kind() == ScriptValue.Kind.STRING
                            ? "jwt must be provided"
                            : "jwt must be a string");
        } else if (text.asString().split("\\.", -1).length != 3) {
            throw refusal("jwt malformed");
        }
        Jwt token = Jwt.parse(text.asString()).orElseThrow(() -> refusal("invalid token"));
        checkSignature(token, call.argument(1, "key"), options.member("algorithms"));

        // RFC 7515, section 4.1.11: the extensions listed there must be understood, and none is.
        if (token.header().has("crit")) {
            throw refusal("jwt has critical header parameters that are not supported");
        }

        JsonNode claims = Jwt.tree(token.payload());
        Argument clock = options.member("clockTimestamp");
        checkTimes(
                claims,
                options,
                clock.isMissing() ? (double) call.ports().clock().instant().getEpochSecond() : clock.asNumber());
        checkClaim(claims.path("aud"), options.member("audience"), "audience");
        for (Map.Entry<String, String> named :
                new TreeMap<>(Map.of("issuer", "iss", "subject", "sub", "jwtid", "jti", "nonce", "nonce")).entrySet()) {
            JsonNode claim = claims.path(named.getValue());
            checkClaim(claim.isArray() ? claims.path(-1) : claim, options.member(named.getKey()), named.getKey());
        }
        return token.result(options);
    }

    /** The key decides between a secret and a signature, never the token: a public key is no secret. */
    private static void checkSignature(Jwt token, Argument key, Argument allowed) {
        if (token.signature().isEmpty()) {
            throw refusal("jwt signature is required");
        } else if (key.isMissing()
                || (key.value().kind() == ScriptValue.Kind.STRING
                        && key.asString().isEmpty())) {
            throw refusal("secret or public key must be provided");
        }
        boolean isSecret = !AsymmetricKeys.isJwk(key) && !AsymmetricKeys.isPem(new String(key.asBytes(), UTF_8));
        Algorithm algorithm = Algorithm.named(token.header().path("alg").asText())
                .filter(named -> named.isSymmetric() == isSecret)
                .filter(named -> allowed.isMissing()
                        || choices(allowed).stream().anyMatch(choice -> accepts(choice, named.toString())))
                .orElseThrow(() -> refusal("invalid algorithm"));
        byte[] data = token.signedPart().getBytes(UTF_8);
        boolean valid;
        if (isSecret) {
            String expected = ByteEncoding.BASE64URL.toText(Digests.hmacSha(algorithm.bits(), key.asBytes(), data));
            valid = MessageDigest.isEqual(
                    expected.getBytes(UTF_8), token.signature().getBytes(UTF_8));
        } else {
            PublicKey publicKey = AsymmetricKeys.publicKey(key);
            if (!algorithm.suits(publicKey)) {
                throw refusal("invalid algorithm");
            }
            valid = algorithm.verify(publicKey, data, ByteEncoding.BASE64URL.toBytes(token.signature()));
        }
        if (!valid) {
            throw refusal("invalid signature");
        }
    }

    private static void checkTimes(JsonNode claims, Argument options, double now) {
        double tolerance =
                options.member("clockTolerance").isMissing() ? 0 : Numbers.finite(options.member("clockTolerance"));
        if (claims.has("nbf") && !Signing.isSet(options, "ignoreNotBefore") && time(claims, "nbf") > now + tolerance) {
            throw new ModuleException("NotBeforeError", "jwt not active");
        }
        if (claims.has("exp")
                && !Signing.isSet(options, "ignoreExpiration")
                && now >= time(claims, "exp") + tolerance) {
            throw new ModuleException("TokenExpiredError", "jwt expired");
        }
        Argument maxAge = options.member("maxAge");
        if (!maxAge.isMissing()) {
            if (!claims.path("iat").isNumber()) {
                throw refusal("iat required when maxAge is specified");
            } else if (now >= Timespans.after(time(claims, "iat"), maxAge) + tolerance) {
                throw new ModuleException("TokenExpiredError", "maxAge exceeded");
            }
        }
    }

    private static double time(JsonNode claims, String name) {
        if (!claims.get(name).isNumber()) {
            throw refusal("invalid " + name + " value");
        }
        return claims.get(name).doubleValue();
    }

    private static void checkClaim(JsonNode claim, Argument expected, String name) {
        if (expected.isMissing()) {
            return;
        }
        List<ScriptValue> choices = choices(expected);
        boolean matches = (claim.isArray() ? claim.valueStream() : Stream.of(claim))
                .anyMatch(each ->
                        each.isTextual() && choices.stream().anyMatch(choice -> accepts(choice, each.textValue())));
        if (!matches) {
            String wanted = choices.stream()
                    .map(choice -> choice.kind() == ScriptValue.Kind.STRING ? choice.asString() : "a pattern")
                    .collect(Collectors.joining(name.equals("audience") ? " or " : ","));
            throw refusal("jwt " + name + " invalid. expected: " + wanted);
        }
    }

    private static List<ScriptValue> choices(Argument option) {
        ScriptValue value = option.value();
        return value.kind() == ScriptValue.Kind.ARRAY
                ? IntStream.range(0, Math.min(value.length(), 10_000))
                        .mapToObj(value::item)
                        .toList()
                : List.of(value);
    }

    /** jwt.js turns a regular expression into a function. */
    private static boolean accepts(ScriptValue choice, String text) {
        if (choice.kind() == ScriptValue.Kind.FUNCTION) {
            ScriptValue answer = choice.call(text);
            return answer.kind() == ScriptValue.Kind.BOOLEAN && answer.asBoolean();
        }
        return choice.kind() == ScriptValue.Kind.STRING && choice.asString().equals(text);
    }

    private static ModuleException refusal(String reason) {
        return new ModuleException("JsonWebTokenError", reason);
    }
}
