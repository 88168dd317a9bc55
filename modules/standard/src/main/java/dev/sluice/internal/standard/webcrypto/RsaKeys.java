package dev.sluice.internal.standard.webcrypto;

import static dev.sluice.internal.standard.webcrypto.KeyFamily.number;

import dev.sluice.api.Argument;
import dev.sluice.internal.standard.support.AsymmetricKeys;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.PublicKey;
import java.security.interfaces.RSAKey;
import java.security.interfaces.RSAPrivateCrtKey;
import java.security.interfaces.RSAPublicKey;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.RSAKeyGenParameterSpec;
import java.security.spec.RSAPrivateCrtKeySpec;
import java.security.spec.RSAPublicKeySpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** RSA keys. */
record RsaKeys() implements KeyFamily {
    /** One use of a private key cannot be interrupted, and takes eight times as long for twice the bits. */
    private static final int MAX_PRIVATE_BITS = 8192;

    /** Nor can the proof that one candidate is prime. */
    private static final int MAX_GENERATED_BITS = 4096;

    /** What {@code CryptoKey.algorithm} shows: the length of the modulus, and the public exponent. */
    static List<Object> details(Key key) {
        BigInteger exponent = key instanceof RSAPrivateCrtKey secret
                ? secret.getPublicExponent()
                : ((RSAPublicKey) key).getPublicExponent();
        return List.of(((RSAKey) key).getModulus().bitLength(), shortest(exponent));
    }

    @Override
    public String algorithm() {
        return "RSA";
    }

    @Override
    public AlgorithmParameterSpec parameters(Argument options) throws GeneralSecurityException {
        double bits = options.member("modulusLength").asNumber();
        BigInteger exponent = new BigInteger(1, options.member("publicExponent").asBytes());
        if (bits > MAX_GENERATED_BITS) {
            throw new InvalidAlgorithmParameterException("modulusLength may be " + MAX_GENERATED_BITS + " at most");
        } else if (exponent.bitLength() > 32 || exponent.bitLength() < 2 || !exponent.testBit(0)) {
            throw new InvalidAlgorithmParameterException("publicExponent must be odd, from 3, and of up to 32 bits");
        }
        return new RSAKeyGenParameterSpec((int) bits, exponent);
    }

    @Override
    public void check(Key key) throws InvalidKeyException {
        if (key instanceof PublicKey) {
            return;
        } else if (!(key instanceof RSAPrivateCrtKey rsa) || AsymmetricKeys.hasOversizedParts(rsa)) {
            throw new InvalidKeyException("its numbers are not those of an RSA key");
        } else if (rsa.getModulus().bitLength() > MAX_PRIVATE_BITS) {
            throw new InvalidKeyException("a private RSA key may have " + MAX_PRIVATE_BITS + " bits at most");
        }
    }

    @Override
    public Key fromJwk(Argument jwk, boolean isPrivate) throws GeneralSecurityException {
        return isPrivate
                ? factory()
                        .generatePrivate(new RSAPrivateCrtKeySpec(
                                number(jwk, "n"),
                                number(jwk, "e"),
                                number(jwk, "d"),
                                number(jwk, "p"),
                                number(jwk, "q"),
                                number(jwk, "dp"),
                                number(jwk, "dq"),
                                number(jwk, "qi")))
                : factory().generatePublic(new RSAPublicKeySpec(number(jwk, "n"), number(jwk, "e")));
    }

    @Override
    public Map<String, byte[]> toJwk(Key key) {
        Map<String, byte[]> jwk = new LinkedHashMap<>();
        jwk.put("n", shortest(((RSAKey) key).getModulus()));
        if (key instanceof RSAPrivateCrtKey rsa) {
            jwk.put("e", shortest(rsa.getPublicExponent()));
            jwk.put("d", shortest(rsa.getPrivateExponent()));
            jwk.put("p", shortest(rsa.getPrimeP()));
            jwk.put("q", shortest(rsa.getPrimeQ()));
            jwk.put("dp", shortest(rsa.getPrimeExponentP()));
            jwk.put("dq", shortest(rsa.getPrimeExponentQ()));
            jwk.put("qi", shortest(rsa.getCrtCoefficient()));
        } else {
            jwk.put("e", shortest(((RSAPublicKey) key).getPublicExponent()));
        }
        return jwk;
    }

    private static byte[] shortest(BigInteger number) {
        return KeyFamily.unsigned(number, Math.ceilDiv(number.bitLength(), 8));
    }
}
