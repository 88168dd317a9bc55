package dev.sluice.internal.standard.crypto;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.ModuleException;
import dev.sluice.api.ScriptValue;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.standard.support.AsymmetricKeys;
import dev.sluice.internal.standard.support.ByteEncoding;
import dev.sluice.internal.standard.support.Digests;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.NoSuchAlgorithmException;
import java.security.Signature;
import java.security.SignatureException;
import java.security.interfaces.ECKey;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** PubNub's {@code crypto}, which is not Node's: hashes, HMACs and signatures, each as a promise. */
public final class CryptoModule implements SluiceModule {
    @Override
    public String name() {
        return "crypto";
    }

    @Override
    public void define(Exports exports) {
        for (String variant : List.of("1", "256", "512")) {
            exports.constant("ALGORITHM.HMAC_SHA" + variant, "HMAC_SHA" + variant);
            exports.constant("ALGORITHM.ECDSA_P256_SHA" + variant, "ECDSA_P256_SHA" + variant);
            exports.asyncFunction(
                    "sha" + variant,
                    call -> completedFuture(ByteEncoding.of(options(call, 1).member("encoding"), ByteEncoding.HEX)
                            .toText(Digests.hash("SHA-" + variant, message(call, 0)))));
        }
        exports.constant("ALGORITHM.ED25519", "ED25519");
        exports.asyncFunction("hmac", call -> completedFuture(hmac(call)));
        exports.asyncFunction("sign", call -> completedFuture(sign(call)));
        exports.asyncFunction("verify", call -> completedFuture(verify(call)));
        for (String name : List.of(
                "createHash",
                "createHmac",
                "createSign",
                "createVerify",
                "createCipheriv",
                "createDecipheriv",
                "randomBytes",
                "randomUUID")) {
            exports.function(name, _ -> {
                throw new ModuleException(
                        "is not implemented: this module is PubNub's, not Node's. Use node:crypto, or the global crypto");
            });
        }
    }

    private static String hmac(Call call) {
        Argument key = call.argument(0, "key");
        Argument algorithm = call.argument(2, "algorithm");
        Matcher name = Pattern.compile("(?i)(?:HMAC[_-])?SHA-?(1|256|512)").matcher(algorithm.asString());
        if (!name.matches()) {
            throw algorithm.invalid("ALGORITHM.HMAC_SHA1, HMAC_SHA256 or HMAC_SHA512");
        }
        Argument options = options(call, 3);
        byte[] secret = key.value().kind() == ScriptValue.Kind.STRING
                ? ByteEncoding.of(options.member("keyEncoding"), ByteEncoding.BASE64)
                        .toBytes(key.asString())
                : key.asBytes();
        return encoded(Digests.hmacSha(name.group(1), secret, message(call, 1)), options);
    }

    private static String sign(Call call) {
        Argument key = call.argument(0, "key");
        try {
            Signature signer = signature(call.argument(2, "algorithm"), false);
            signer.initSign(onP256(AsymmetricKeys.privateKey(key)));
            signer.update(message(call, 1));
            return encoded(signer.sign(), options(call, 3));
        } catch (GeneralSecurityException e) {
            throw key.invalid("a key for that algorithm");
        }
    }

    private static boolean verify(Call call) {
        Argument given = call.argument(0, "signature");
        byte[] signature = given.value().kind() == ScriptValue.Kind.STRING
                ? ByteEncoding.of(options(call, 4).member("encoding"), ByteEncoding.BASE64)
                        .toBytes(given.asString())
                : given.asBytes();
        Argument key = call.argument(1, "key");
        try {
            Signature verifier = signature(call.argument(3, "algorithm"), signature.length != 64);
            verifier.initVerify(onP256(AsymmetricKeys.publicKey(key)));
            verifier.update(message(call, 2));
            return verifier.verify(signature);
        } catch (SignatureException malformed) {
            return false;
        } catch (GeneralSecurityException e) {
            throw key.invalid("a key for that algorithm");
        }
    }

    /** An ECDSA signature is its two numbers side by side, as in JOSE and WebCrypto, or else DER, as OpenSSL writes it. */
    private static Signature signature(Argument algorithm, boolean der) throws NoSuchAlgorithmException {
        String name = algorithm.asString().toUpperCase(Locale.ROOT);
        if (!name.matches("ED25519|ECDSA_P256_SHA(1|256|512)")) {
            throw algorithm.invalid("ALGORITHM.ED25519, or one that begins with ECDSA_P256");
        }
        return Signature.getInstance(
                name.equals("ED25519")
                        ? "Ed25519"
                        : name.substring("ECDSA_P256_".length()) + "withECDSA" + (der ? "" : "inP1363Format"));
    }

    private static <K extends Key> K onP256(K key) throws InvalidKeyException {
        if (key instanceof ECKey curved && curved.getParams().getOrder().bitLength() != 256) {
            throw new InvalidKeyException();
        }
        return key;
    }

    private static String encoded(byte[] bytes, Argument options) {
        Argument encoding = options.member("encoding");
        return encoding.isMissing()
                ? Base64.getUrlEncoder().encodeToString(bytes)
                : ByteEncoding.of(encoding, ByteEncoding.HEX).toText(bytes);
    }

    private static byte[] message(Call call, int index) {
        return call.argument(index, "message").asBytes();
    }

    private static Argument options(Call call, int index) {
        return call.argument(index, "options");
    }
}
