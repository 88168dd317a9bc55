package dev.sluice.internal.standard.webcrypto;

import dev.sluice.api.Argument;
import dev.sluice.internal.standard.support.AsymmetricKeys;
import dev.sluice.internal.standard.support.Der;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.interfaces.EdECPrivateKey;
import java.security.interfaces.XECPrivateKey;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.NamedParameterSpec;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** Ed25519 or X25519 keys, each half of which is 32 bytes. RFC 8410. */
record Keys25519(String algorithm) implements KeyFamily {
    private static final int SIZE = 32;

    /** Hands a generator the private key that it is to make. */
    private static final class Replay extends SecureRandom {
        private static final long serialVersionUID = 1L;

        private final byte[] secret;

        Replay(byte[] secret) {
            super(null, null);
            this.secret = secret;
        }

        @Override
        public void nextBytes(byte[] bytes) {
            System.arraycopy(secret, 0, bytes, 0, bytes.length);
        }
    }

    @Override
    public AlgorithmParameterSpec parameters(Argument options) {
        return new NamedParameterSpec(algorithm);
    }

    @Override
    public void check(Key key) throws InvalidKeyException {
        if (key instanceof PrivateKey) {
            checkSize(secretOf(key));
        } else if (key.getEncoded().length != Der.spki(type(), new byte[SIZE]).length) {
            throw new InvalidKeyException("it is not an " + algorithm + " key");
        }
    }

    @Override
    public Key fromJwk(Argument jwk, boolean isPrivate) throws GeneralSecurityException {
        Key open = fromRaw(KeyFamily.bytes(jwk, "x"));
        return isPrivate
                ? fromDer(Der.pkcs8(type(), Der.value(Der.OCTET_STRING, checkSize(KeyFamily.bytes(jwk, "d")))), true)
                : open;
    }

    @Override
    public Map<String, byte[]> toJwk(Key key) throws GeneralSecurityException {
        Map<String, byte[]> jwk = new LinkedHashMap<>();
        if (key instanceof PrivateKey) {
            jwk.put("d", secretOf(key));
        }
        jwk.put("x", toRaw(key instanceof PrivateKey ? publicKeyOf(key) : key));
        return jwk;
    }

    @Override
    public Key fromRaw(byte[] raw) throws GeneralSecurityException {
        return fromDer(Der.spki(type(), checkSize(raw)), false);
    }

    @Override
    public byte[] toRaw(Key key) {
        byte[] der = key.getEncoded();
        return Arrays.copyOfRange(der, der.length - SIZE, der.length);
    }

    /** The JDK finds a public key only while it generates a pair. */
    private PublicKey publicKeyOf(Key secret) throws GeneralSecurityException {
        KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
        generator.initialize(new NamedParameterSpec(algorithm), new Replay(secretOf(secret)));
        return generator.generateKeyPair().getPublic();
    }

    private static byte[] secretOf(Key key) {
        return (key instanceof EdECPrivateKey edwards ? edwards.getBytes() : ((XECPrivateKey) key).getScalar())
                .orElseThrow();
    }

    private byte[] checkSize(byte[] half) throws InvalidKeyException {
        if (half.length != SIZE) {
            throw new InvalidKeyException("an " + algorithm + " key has " + SIZE + " bytes, not " + half.length);
        }
        return half;
    }

    private String type() {
        return algorithm.equals("Ed25519") ? AsymmetricKeys.ED25519_TYPE : "06032b656e";
    }
}
