package dev.sluice.internal.standard.webcrypto;

import static dev.sluice.internal.standard.webcrypto.KeyFamily.number;

import dev.sluice.api.Argument;
import dev.sluice.internal.standard.support.AsymmetricKeys;
import dev.sluice.internal.standard.support.Der;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.interfaces.ECKey;
import java.security.interfaces.ECPrivateKey;
import java.security.interfaces.ECPublicKey;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.ECFieldFp;
import java.security.spec.ECParameterSpec;
import java.security.spec.ECPoint;
import java.security.spec.ECPrivateKeySpec;
import java.security.spec.ECPublicKeySpec;
import java.security.spec.EllipticCurve;
import java.util.LinkedHashMap;
import java.util.Map;

/** Keys on P-256, P-384 or P-521. */
record NistKeys(String name, ECParameterSpec spec) implements KeyFamily {
    private static final Map<String, String> CURVE_IDS =
            Map.of("P-256", "06082a8648ce3d030107", "P-384", "06052b81040022", "P-521", "06052b81040023");
    private static final byte UNCOMPRESSED = 4;
    private static final int PUBLIC_KEY_TAG = 0xA1;

    @Override
    public String algorithm() {
        return "EC";
    }

    @Override
    public AlgorithmParameterSpec parameters(Argument options) {
        return spec;
    }

    @Override
    public void check(Key key) throws InvalidKeyException {
        if (!((ECKey) key).getParams().getCurve().equals(spec.getCurve())) {
            throw new InvalidKeyException("the key is for another curve than " + name);
        } else if (key instanceof ECPublicKey open) {
            checkOnCurve(open.getW());
        } else {
            checkInRange(((ECPrivateKey) key).getS());
        }
    }

    @Override
    public Key fromJwk(Argument jwk, boolean isPrivate) throws GeneralSecurityException {
        PublicKey open = publicKey(new ECPoint(number(jwk, "x"), number(jwk, "y")));
        return isPrivate ? factory().generatePrivate(new ECPrivateKeySpec(checkInRange(number(jwk, "d")), spec)) : open;
    }

    @Override
    public Map<String, byte[]> toJwk(Key key) throws GeneralSecurityException {
        ECPoint point = pointOf(key);
        Map<String, byte[]> jwk = new LinkedHashMap<>();
        jwk.put("x", bytes(point.getAffineX()));
        jwk.put("y", bytes(point.getAffineY()));
        if (key instanceof ECPrivateKey secret) {
            jwk.put("d", bytes(secret.getS()));
        }
        return jwk;
    }

    /** SEC 1, section 2.3.4. */
    @Override
    public Key fromRaw(byte[] raw) throws GeneralSecurityException {
        int size = size();
        if (raw.length == 1 + 2 * size && raw[0] == UNCOMPRESSED) {
            return publicKey(new ECPoint(new BigInteger(1, raw, 1, size), new BigInteger(1, raw, 1 + size, size)));
        } else if (raw.length == 1 + size && (raw[0] == 2 || raw[0] == 3)) {
            return publicKey(pointAt(new BigInteger(1, raw, 1, size), raw[0] == 3));
        }
        throw new InvalidKeyException("it is not a point of " + name);
    }

    @Override
    public byte[] toRaw(Key key) throws GeneralSecurityException {
        ECPoint point = pointOf(key);
        return Der.joined(new byte[] {UNCOMPRESSED}, bytes(point.getAffineX()), bytes(point.getAffineY()));
    }

    /** The JDK leaves the public point out of a private key, and some readers need it. RFC 5915. */
    @Override
    public byte[] toDer(Key key) throws GeneralSecurityException {
        if (!(key instanceof ECPrivateKey secret)) {
            return key.getEncoded();
        }
        return Der.pkcs8(
                AsymmetricKeys.EC_TYPE + CURVE_IDS.get(name),
                Der.value(
                        Der.SEQUENCE,
                        Der.hex("020101"),
                        Der.value(Der.OCTET_STRING, bytes(secret.getS())),
                        Der.value(PUBLIC_KEY_TAG, Der.value(Der.BIT_STRING, new byte[1], toRaw(key)))));
    }

    /**
     * The JDK will not give the point of a private key. An agreement with the generator gives its x, and of the two
     * points there, one verifies the key's signature.
     */
    private ECPoint pointOf(Key key) throws GeneralSecurityException {
        if (!(key instanceof PrivateKey secret)) {
            return ((ECPublicKey) key).getW();
        }
        BigInteger x = new BigInteger(1, PublicKeyOperations.sharedSecret(secret, publicKey(spec.getGenerator())));
        Signature signature = Signature.getInstance("SHA256withECDSA");
        signature.initSign(secret);
        byte[] signed = signature.sign();
        signature.initVerify(publicKey(pointAt(x, true)));
        return pointAt(x, signature.verify(signed));
    }

    /** Each of the three primes is 3 modulo 4, so a square root is one power. */
    private ECPoint pointAt(BigInteger x, boolean odd) {
        BigInteger y = ySquared(x).modPow(prime().add(BigInteger.ONE).shiftRight(2), prime());
        return new ECPoint(x, y.testBit(0) == odd ? y : prime().subtract(y));
    }

    private PublicKey publicKey(ECPoint point) throws GeneralSecurityException {
        checkOnCurve(point);
        return factory().generatePublic(new ECPublicKeySpec(point, spec));
    }

    private void checkOnCurve(ECPoint point) throws InvalidKeyException {
        BigInteger x = point.getAffineX();
        BigInteger y = point.getAffineY();
        if (x.max(y).compareTo(prime()) >= 0 || !y.multiply(y).mod(prime()).equals(ySquared(x))) {
            throw new InvalidKeyException("the point is not on " + name);
        }
    }

    private BigInteger checkInRange(BigInteger secret) throws InvalidKeyException {
        if (secret.signum() <= 0 || secret.compareTo(spec.getOrder()) >= 0) {
            throw new InvalidKeyException("the private number is out of range for " + name);
        }
        return secret;
    }

    private BigInteger ySquared(BigInteger x) {
        EllipticCurve curve = spec.getCurve();
        return x.multiply(x).add(curve.getA()).multiply(x).add(curve.getB()).mod(prime());
    }

    private BigInteger prime() {
        return ((ECFieldFp) spec.getCurve().getField()).getP();
    }

    private int size() {
        return Math.ceilDiv(prime().bitLength(), 8);
    }

    private byte[] bytes(BigInteger number) {
        return KeyFamily.unsigned(number, size());
    }
}
