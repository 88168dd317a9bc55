package dev.sluice.internal.standard.webcrypto;

import dev.sluice.api.Argument;
import dev.sluice.internal.standard.support.AsymmetricKeys;
import dev.sluice.internal.standard.support.ByteEncoding;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Map;

/** The forms of one kind of key pair. */
sealed interface KeyFamily permits RsaKeys, NistKeys, Keys25519 {
    /** {@code name} is RSA, or that of a curve. */
    static KeyFamily named(String name) throws GeneralSecurityException {
        return switch (name) {
            case "RSA" -> new RsaKeys();
            case "Ed25519", "X25519" -> new Keys25519(name);
            default -> new NistKeys(name, AsymmetricKeys.nistCurve(name));
        };
    }

    /** What the JDK calls it. */
    String algorithm();

    /** What to generate a pair with. Only RSA has {@code options}. */
    AlgorithmParameterSpec parameters(Argument options) throws GeneralSecurityException;

    /** Refuses a key that the JDK reads but that is unsound, or not of this family. */
    void check(Key key) throws GeneralSecurityException;

    Key fromJwk(Argument jwk, boolean isPrivate) throws GeneralSecurityException;

    /** The members that hold the key's numbers. */
    Map<String, byte[]> toJwk(Key key) throws GeneralSecurityException;

    default Key fromRaw(byte[] raw) throws GeneralSecurityException {
        throw new InvalidKeyException("such a key has no raw form");
    }

    default byte[] toRaw(Key key) throws GeneralSecurityException {
        throw new InvalidKeyException("such a key has no raw form");
    }

    /** From PKCS #8, or from SPKI. */
    default Key fromDer(byte[] der, boolean isPrivate) throws GeneralSecurityException {
        return isPrivate
                ? factory().generatePrivate(new PKCS8EncodedKeySpec(der))
                : factory().generatePublic(new X509EncodedKeySpec(der));
    }

    default byte[] toDer(Key key) throws GeneralSecurityException {
        return key.getEncoded();
    }

    default KeyFactory factory() throws GeneralSecurityException {
        return KeyFactory.getInstance(algorithm());
    }

    static byte[] bytes(Argument jwk, String name) throws InvalidKeyException {
        Argument member = jwk.member(name);
        if (member.isMissing()) {
            throw new InvalidKeyException("the JWK has no \"" + name + "\"");
        } else if (member.asString().length() > KeyPairs.MAX_BYTES) {
            throw new InvalidKeyException("the JWK's \"" + name + "\" is too long");
        }
        return ByteEncoding.BASE64URL.toBytes(member.asString());
    }

    static BigInteger number(Argument jwk, String name) throws InvalidKeyException {
        return new BigInteger(1, bytes(jwk, name));
    }

    /** A number that is not negative, as exactly {@code length} bytes, the highest first. */
    static byte[] unsigned(BigInteger number, int length) {
        byte[] signed = number.toByteArray();
        byte[] bytes = new byte[length];
        int kept = Math.min(length, signed.length);
        System.arraycopy(signed, signed.length - kept, bytes, length - kept, kept);
        return bytes;
    }
}
