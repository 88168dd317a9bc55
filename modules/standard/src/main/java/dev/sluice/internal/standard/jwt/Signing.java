package dev.sluice.internal.standard.jwt;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.ModuleException;
import dev.sluice.api.ScriptValue;
import dev.sluice.internal.standard.support.AsymmetricKeys;
import dev.sluice.internal.standard.support.ByteEncoding;
import dev.sluice.internal.standard.support.Digests;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.interfaces.RSAKey;
import java.util.List;

/** {@code jwt.sign}. */
final class Signing {
    private static final int MIN_RSA_BITS = 2048;
    private static final List<String> CLAIM_OPTIONS =
            List.of("notBefore", "expiresIn", "audience", "issuer", "subject", "jwtid");
    private static final List<String> CLAIMS = List.of("nbf", "exp", "aud", "iss", "sub", "jti");
    private static final List<String> OTHER_OPTIONS = List.of(
            "algorithm",
            "header",
            "keyid",
            "noTimestamp",
            "encoding",
            "mutatePayload",
            "allowInsecureKeySizes",
            "allowInvalidAsymmetricKeyTypes");

    private Signing() {}

    static String sign(Call call) {
        Argument payload = call.argument(0, "payload");
        Argument options = call.argument(2, "options");
        boolean hasClaims = payload.value().kind() == ScriptValue.Kind.OBJECT
                && !call.argument(3, "isBytes").asBoolean();
        ObjectNode header = header(options, hasClaims);
        Algorithm algorithm = Algorithm.named(header.path("alg").asText())
                .orElseThrow(() -> options.member("algorithm")
                        .invalid("HS, RS, PS or ES with 256, 384 or 512; unsigned tokens are not made"));
        for (String name :
                options.isMissing() ? List.<String>of() : options.value().keys()) {
            if (!OTHER_OPTIONS.contains(name) && !(hasClaims && CLAIM_OPTIONS.contains(name))) {
                throw new ModuleException("\"" + name + "\" is not allowed in options"
                        + (hasClaims ? "" : " with a payload that is not an object"));
            }
        }
        byte[] body = hasClaims
                ? claims(payload, options, call.ports().clock().instant().getEpochSecond())
                        .toString()
                        .getBytes(UTF_8)
                : payload.asBytes();
        String signed = ByteEncoding.BASE64URL.toText(header.toString().getBytes(UTF_8)) + "."
                + ByteEncoding.BASE64URL.toText(body);
        return signed + "."
                + ByteEncoding.BASE64URL.toText(
                        signature(algorithm, call.argument(1, "key"), signed.getBytes(UTF_8), options));
    }

    private static ObjectNode header(Argument options, boolean hasClaims) {
        Argument algorithm = options.member("algorithm");
        ObjectNode header =
                Jwt.JSON.createObjectNode().put("alg", algorithm.isMissing() ? "HS256" : algorithm.asString());
        if (hasClaims) {
            header.put("typ", "JWT");
        }
        if (!options.member("keyid").isMissing()) {
            header.put("kid", options.member("keyid").asString());
        }
        Argument extra = options.member("header");
        if (!extra.isMissing()) {
            if (!(Jwt.tree(extra.asJson()) instanceof ObjectNode members)) {
                throw extra.invalid("an object");
            }
            header.setAll(members);
        }
        return header;
    }

    private static ObjectNode claims(Argument payload, Argument options, long now) {
        if (!(Jwt.tree(payload.asJson()) instanceof ObjectNode claims)) {
            throw payload.invalid("a plain object or a string");
        }
        for (String time : List.of("iat", "exp", "nbf")) {
            if (claims.has(time) && !claims.get(time).isNumber()) {
                throw payload.member(time).invalid("a number of seconds");
            }
        }
        double issuedAt = claims.path("iat").asDouble((double) now);
        if (isSet(options, "noTimestamp")) {
            claims.remove("iat");
        } else if (!claims.has("iat")) {
            claims.put("iat", now);
        }
        for (int i = 0; i < CLAIMS.size(); i++) {
            Argument option = options.member(CLAIM_OPTIONS.get(i));
            String claim = CLAIMS.get(i);
            if (option.isMissing()) {
                continue;
            } else if (claims.has(claim)) {
                throw new ModuleException("options." + CLAIM_OPTIONS.get(i)
                        + " cannot be given, since the payload has \"" + claim + "\" already");
            }
            switch (claim) {
                case "nbf", "exp" -> claims.put(claim, Timespans.after(issuedAt, option));
                case "aud" -> claims.set(claim, Jwt.tree(option.asJson()));
                default -> claims.put(claim, option.asString());
            }
        }
        return claims;
    }

    private static byte[] signature(Algorithm algorithm, Argument key, byte[] data, Argument options) {
        if (algorithm.isSymmetric()) {
            byte[] secret = key.asBytes();
            if (secret.length == 0 || AsymmetricKeys.isPem(new String(secret, UTF_8))) {
                throw key.invalid("a secret for " + algorithm + "; a PEM key needs options.algorithm");
            }
            return Digests.hmacSha(algorithm.bits(), secret, data);
        }
        PrivateKey privateKey = AsymmetricKeys.privateKey(key);
        if (privateKey instanceof RSAKey rsa
                && rsa.getModulus().bitLength() < MIN_RSA_BITS
                && !isSet(options, "allowInsecureKeySizes")) {
            throw key.invalid("of " + MIN_RSA_BITS + " bits or more");
        }
        try {
            if (algorithm.suits(privateKey)) {
                return algorithm.sign(privateKey, data);
            }
        } catch (GeneralSecurityException e) {
            // Explained below.
        }
        throw key.invalid("a key for " + algorithm);
    }

    static boolean isSet(Argument options, String name) {
        return !options.member(name).isMissing() && options.member(name).asBoolean();
    }
}
