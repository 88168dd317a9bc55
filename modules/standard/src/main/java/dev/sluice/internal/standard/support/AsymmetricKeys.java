package dev.sluice.internal.standard.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Argument;
import dev.sluice.api.ScriptValue;
import java.io.ByteArrayInputStream;
import java.math.BigInteger;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.CertificateFactory;
import java.security.interfaces.RSAPrivateCrtKey;
import java.security.interfaces.RSAPrivateKey;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.ECParameterSpec;
import java.security.spec.ECPoint;
import java.security.spec.ECPrivateKeySpec;
import java.security.spec.ECPublicKeySpec;
import java.security.spec.EdECPrivateKeySpec;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.NamedParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.RSAPrivateKeySpec;
import java.security.spec.RSAPublicKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads RSA, elliptic-curve and Ed25519 keys from PEM text and from JWK objects. */
public final class AsymmetricKeys {
    private static final Pattern PEM =
            Pattern.compile("-----BEGIN ((?:RSA |EC )?(?:PRIVATE|PUBLIC) KEY|CERTIFICATE)-----([^-]*+)-----END");

    // What the older PEM forms, and a bare Ed25519 key, lack of the forms that the JDK reads. DER, in hex.
    public static final String EC_TYPE = "06072a8648ce3d0201";
    public static final String ED25519_TYPE = "06032b6570";
    private static final String RSA_TYPE = "06092a864886f70d0101010500";
    private static final Pattern CURVE = Pattern.compile("a00a(06082a8648ce3d030107)|a007(06052b8104002[23])");

    private AsymmetricKeys() {}

    public static boolean isPem(String text) {
        return text.contains("-----BEGIN ");
    }

    public static PrivateKey privateKey(Argument key) {
        if (read(key, true) instanceof PrivateKey found && !hasOversizedParts(found)) {
            return found;
        }
        throw key.invalid("a private key, as unencrypted PEM or as a JWK");
    }

    public static PublicKey publicKey(Argument key) {
        if (read(key, false) instanceof PublicKey found) {
            return found;
        }
        throw key.invalid("a public key, as PEM or as a JWK");
    }

    /** {@code name} is such as P-256. */
    public static ECParameterSpec nistCurve(String name) throws GeneralSecurityException {
        AlgorithmParameters named = AlgorithmParameters.getInstance("EC");
        named.init(new ECGenParameterSpec("NIST " + name));
        return named.getParameterSpec(ECParameterSpec.class);
    }

    /** The JDK bounds an RSA key's modulus but not its other numbers, and cannot be stopped while it works with them. */
    public static boolean hasOversizedParts(Key key) {
        if (key instanceof RSAPrivateCrtKey rsa) {
            BigInteger p = rsa.getPrimeP();
            BigInteger q = rsa.getPrimeQ();
            int bits = rsa.getModulus().bitLength();
            return p.bitLength() + q.bitLength() > bits + 1
                    || rsa.getPrimeExponentP().bitLength() > p.bitLength()
                    || rsa.getPrimeExponentQ().bitLength() > q.bitLength()
                    || Stream.of(rsa.getCrtCoefficient(), rsa.getPublicExponent(), rsa.getPrivateExponent())
                            .anyMatch(part -> part.bitLength() > bits);
        }
        return key instanceof RSAPrivateKey rsa
                && rsa.getPrivateExponent().bitLength() > rsa.getModulus().bitLength();
    }

    public static boolean isJwk(Argument key) {
        return key.value().kind() == ScriptValue.Kind.OBJECT
                && Stream.of("kty", "crv", "sk", "pk")
                        .anyMatch(name -> key.value().member(name) != null);
    }

    private static @Nullable Key read(Argument key, boolean wantPrivate) {
        try {
            return isJwk(key) ? fromJwk(key, wantPrivate) : fromPem(new String(key.asBytes(), UTF_8));
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            return null;
        }
    }

    private static @Nullable Key fromPem(String text) throws GeneralSecurityException {
        // A key that was kept in an environment variable often has its line breaks spelt out.
        Matcher pem = PEM.matcher(text.replace("\\n", "\n"));
        if (!pem.find()) {
            return null;
        }
        byte[] der = ByteEncoding.BASE64.toBytes(pem.group(2));
        return switch (pem.group(1)) {
            case "CERTIFICATE" ->
                CertificateFactory.getInstance("X.509")
                        .generateCertificate(new ByteArrayInputStream(der))
                        .getPublicKey();
            case "RSA PRIVATE KEY" -> fromDer(Der.pkcs8(RSA_TYPE, der), true);
            case "RSA PUBLIC KEY" -> fromDer(Der.spki(RSA_TYPE, der), false);
            case "EC PRIVATE KEY" -> {
                Matcher curve = CURVE.matcher(HexFormat.of().formatHex(der));
                yield fromDer(Der.pkcs8(EC_TYPE + (curve.find() ? curve.group().substring(4) : ""), der), true);
            }
            default -> fromDer(der, pem.group(1).equals("PRIVATE KEY"));
        };
    }

    private static @Nullable Key fromDer(byte[] der, boolean isPrivate) throws GeneralSecurityException {
        for (String family : List.of("RSA", "EC", "Ed25519")) {
            KeyFactory keys = KeyFactory.getInstance(family);
            try {
                return isPrivate
                        ? keys.generatePrivate(new PKCS8EncodedKeySpec(der))
                        : keys.generatePublic(new X509EncodedKeySpec(der));
            } catch (InvalidKeySpecException e) {
                // It may be of the next family.
            }
        }
        return null;
    }

    /** PubNub's Ed25519 keys have {@code sk} and {@code pk} where the standard has {@code d} and {@code x}. */
    private static @Nullable Key fromJwk(Argument jwk, boolean wantPrivate) throws GeneralSecurityException {
        if (!jwk.member("n").isMissing()) {
            KeyFactory rsa = KeyFactory.getInstance("RSA");
            return wantPrivate
                    ? rsa.generatePrivate(new RSAPrivateKeySpec(number(jwk, "n"), number(jwk, "d")))
                    : rsa.generatePublic(new RSAPublicKeySpec(number(jwk, "n"), number(jwk, "e")));
        }
        String curve =
                jwk.member("crv").isMissing() ? "Ed25519" : jwk.member("crv").asString();
        if (curve.equalsIgnoreCase("Ed25519")) {
            String pubnubName = wantPrivate ? "sk" : "pk";
            byte[] raw = bytes(jwk, !jwk.member(pubnubName).isMissing() ? pubnubName : wantPrivate ? "d" : "x");
            // A secret key of 64 bytes is the seed followed by the public key.
            return wantPrivate
                    ? KeyFactory.getInstance("Ed25519")
                            .generatePrivate(new EdECPrivateKeySpec(
                                    NamedParameterSpec.ED25519, raw.length == 64 ? Arrays.copyOf(raw, 32) : raw))
                    : fromDer(Der.spki(ED25519_TYPE, raw), false);
        }
        ECParameterSpec parameters = nistCurve(curve);
        KeyFactory ec = KeyFactory.getInstance("EC");
        return wantPrivate
                ? ec.generatePrivate(new ECPrivateKeySpec(number(jwk, "d"), parameters))
                : ec.generatePublic(new ECPublicKeySpec(new ECPoint(number(jwk, "x"), number(jwk, "y")), parameters));
    }

    private static byte[] bytes(Argument jwk, String name) {
        return ByteEncoding.BASE64.toBytes(jwk.member(name).asString());
    }

    private static BigInteger number(Argument jwk, String name) {
        return new BigInteger(1, bytes(jwk, name));
    }
}
