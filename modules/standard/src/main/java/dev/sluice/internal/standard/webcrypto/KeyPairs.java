package dev.sluice.internal.standard.webcrypto;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.internal.standard.support.ByteEncoding;
import dev.sluice.internal.standard.support.Randomness;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.interfaces.RSAKey;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Makes, imports and exports the halves of key pairs, for one sandbox. Every function takes the key's family first.
 *
 * <p>A script holds a key as its <i>material</i>: its DER, as a Latin-1 string. So a key is freed with its
 * {@code CryptoKey}, and all that is kept here is the parsed form of the last few.
 */
final class KeyPairs {
    /** Several times the largest key that is taken. */
    static final int MAX_BYTES = 16 * 1024;

    private static final int MAX_PARSED = 16;

    private final LinkedHashMap<String, Key> parsed = new LinkedHashMap<>(16, 0.75f, true);

    /** Gives the descriptions of the public key and of the private key. */
    List<Object> generate(Call call) throws GeneralSecurityException {
        KeyFamily family = family(call);
        KeyPairGenerator generator = KeyPairGenerator.getInstance(family.algorithm());
        generator.initialize(family.parameters(call.argument(1, "algorithm")), new Randomness(call));
        KeyPair pair = generator.generateKeyPair();
        return List.of(describe(pair.getPublic()), describe(pair.getPrivate()));
    }

    List<Object> importKey(Call call) throws GeneralSecurityException {
        KeyFamily family = family(call);
        String format = call.argument(1, "format").asString();
        Argument data = call.argument(2, "keyData");
        boolean isPrivate = call.argument(3, "isPrivate").asBoolean();
        Key key = switch (format) {
            case "jwk" -> family.fromJwk(data, isPrivate);
            case "raw" -> family.fromRaw(bounded(data));
            default -> family.fromDer(bounded(data), isPrivate);
        };
        family.check(key);
        return describe(key);
    }

    Object exportKey(Call call) throws GeneralSecurityException {
        KeyFamily family = family(call);
        Key key = get(call, 1, call.argument(2, "isPrivate").asBoolean());
        return switch (call.argument(3, "format").asString()) {
            case "jwk" -> {
                Map<String, String> members = new LinkedHashMap<>();
                family.toJwk(key).forEach((name, bytes) -> members.put(name, ByteEncoding.BASE64URL.toText(bytes)));
                yield members;
            }
            case "raw" -> family.toRaw(key);
            default -> family.toDer(key);
        };
    }

    PrivateKey privateKey(Call call, int index) throws GeneralSecurityException {
        return (PrivateKey) get(call, index, true);
    }

    PublicKey publicKey(Call call, int index) throws GeneralSecurityException {
        return (PublicKey) get(call, index, false);
    }

    private Key get(Call call, int index, boolean isPrivate) throws GeneralSecurityException {
        String material = call.argument(index, "key").asString();
        Key key = parsed.get(material);
        if (key == null) {
            key = family(call).fromDer(ByteEncoding.LATIN1.toBytes(material), isPrivate);
            remember(material, key);
        }
        return key;
    }

    /** The key's material, and for RSA its details. */
    private List<Object> describe(Key key) {
        String material = ByteEncoding.LATIN1.toText(key.getEncoded());
        remember(material, key);
        List<Object> description = new ArrayList<>(List.of(material));
        if (key instanceof RSAKey) {
            description.addAll(RsaKeys.details(key));
        }
        return description;
    }

    /** A key that is imported again stays as it was, since the JDK ties what it has worked out for RSA to the object. */
    private void remember(String material, Key key) {
        parsed.putIfAbsent(material, key);
        if (parsed.size() > MAX_PARSED) {
            parsed.pollFirstEntry();
        }
    }

    private static byte[] bounded(Argument data) throws InvalidKeyException {
        byte[] bytes = data.asBytes();
        if (bytes.length > MAX_BYTES) {
            throw new InvalidKeyException("it is too long for a key");
        }
        return bytes;
    }

    private static KeyFamily family(Call call) throws GeneralSecurityException {
        return KeyFamily.named(call.argument(0, "family").asString());
    }
}
