package dev.sluice.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Grants.Scope;
import dev.sluice.api.port.Grants.Terms;
import dev.sluice.internal.json.Jackson;
import dev.sluice.internal.json.JsonTrees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Writes and reads tokens: CBOR in Base64, with the members that PubNub's clients parse. The signature is the last
 * member of a map of stated length, so it is checked at a fixed place, and nothing is parsed that this server did not write.
 */
final class Tokens {
    private static final ObjectMapper CBOR = Jackson.cbor();
    private static final int VERSION = 2;
    private static final int SIGNATURE_BYTES = 32;
    /** So that a token fits in a header, or in a URL beside a message. */
    private static final int MAX_LENGTH = 16 << 10;

    private static final int MAX_CACHED = 2000;

    private final KeySet keys;
    private final SecureRandom random = new SecureRandom();
    private final LinkedHashMap<String, Token> recent = new LinkedHashMap<>(16, 0.75f, true); // Guarded by itself.

    Tokens(KeySet keys) {
        this.keys = keys;
    }

    String write(Terms terms, long nowSeconds) {
        // Refuses the patterns that could not be used.
        var _ = new Token("", nowSeconds, terms);
        ObjectNode token =
                CBOR.createObjectNode().put("v", VERSION).put("t", nowSeconds).put("ttl", terms.ttlMinutes());
        writeScope(token.putObject("res"), terms.names());
        writeScope(token.putObject("pat"), terms.patterns());
        token.set("meta", terms.meta().isEmpty() ? CBOR.createObjectNode() : plainMeta(terms));
        terms.user().ifPresent(user -> token.put("uuid", user));
        // Two tokens on the same terms must differ, or revoking one would revoke both.
        token.put("n", HexFormat.of().toHexDigits(random.nextLong())).put("sig", new byte[SIGNATURE_BYTES]);
        byte[] bytes;
        try {
            bytes = CBOR.writeValueAsBytes(token);
        } catch (IOException e) {
            throw new ModuleException("a token's names must be well-formed text");
        }
        System.arraycopy(signatureOf(bytes), 0, bytes, bytes.length - SIGNATURE_BYTES, SIGNATURE_BYTES);
        String text = Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
        if (text.length() > MAX_LENGTH) {
            throw new ModuleException("the token would be longer than " + MAX_LENGTH + " characters; use patterns");
        }
        return text;
    }

    /** Empty unless this server's keys signed it. */
    Optional<Token> read(String text) {
        byte[] bytes;
        try {
            bytes = Base64.getUrlDecoder().decode(text);
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
        if (bytes.length <= SIGNATURE_BYTES) {
            return Optional.empty();
        }
        byte[] signature = Arrays.copyOfRange(bytes, bytes.length - SIGNATURE_BYTES, bytes.length);
        if (!MessageDigest.isEqual(signature, signatureOf(bytes))) {
            return Optional.empty();
        }
        synchronized (recent) {
            Token token = recent.computeIfAbsent(HexFormat.of().formatHex(signature), id -> parse(id, bytes));
            if (recent.size() > MAX_CACHED) {
                recent.pollFirstEntry();
            }
            return Optional.of(token);
        }
    }

    /** Covers every byte but its own. The label keeps it from ever being the signature of a request. */
    private byte[] signatureOf(byte[] token) {
        return keys.sign(
                ("token\0" + keys.subscribe() + "\0").getBytes(UTF_8),
                Arrays.copyOf(token, token.length - SIGNATURE_BYTES));
    }

    private static Token parse(String id, byte[] bytes) {
        try {
            JsonNode token = CBOR.readTree(bytes);
            Terms terms = new Terms(
                    token.path("ttl").asLong(),
                    readScope(token.path("res")),
                    readScope(token.path("pat")),
                    Optional.ofNullable(token.path("uuid").textValue()),
                    Optional.empty());
            return new Token(id, token.path("t").asLong(), terms);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Scalars only, as on PubNub, with fractions as doubles, which is what the clients' decoders know. */
    private static ObjectNode plainMeta(Terms terms) {
        JsonNode given = terms.meta()
                .flatMap(JsonTrees::read)
                .filter(meta -> meta.isObject() && meta.valueStream().allMatch(JsonNode::isValueNode))
                .orElseThrow(() -> new ModuleException("meta must be an object of strings, numbers and booleans"));
        ObjectNode meta = CBOR.createObjectNode();
        given.forEachEntry((name, value) ->
                meta.set(name, value.isNumber() && !value.isInt() ? meta.numberNode(value.doubleValue()) : value));
        return meta;
    }

    private static void writeScope(ObjectNode into, Scope scope) {
        scope.channels().forEach(into.putObject("chan")::put);
        scope.groups().forEach(into.putObject("grp")::put);
        scope.users().forEach(into.putObject("uuid")::put);
    }

    private static Scope readScope(JsonNode scope) {
        return new Scope(readBits(scope.path("chan")), readBits(scope.path("grp")), Map.of());
    }

    private static Map<String, Integer> readBits(JsonNode byName) {
        Map<String, Integer> bits = new HashMap<>();
        byName.forEachEntry((name, value) -> bits.put(name, value.asInt()));
        return bits;
    }
}
