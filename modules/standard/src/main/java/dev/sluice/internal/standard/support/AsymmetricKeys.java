package dev.sluice.internal.standard.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Argument;
import dev.sluice.api.ScriptValue;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.CertificateFactory;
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

    // What the older PEM forms, and a bare Ed25519 key, lack of the forms that the JDK reads. In DER.
    private static final byte[] VERSION_0 = HexFormat.of().parseHex("020100");
    private static final byte[] RSA_ALGORITHM = HexFormat.of().parseHex("300d06092a864886f70d0101010500");
    private static final byte[] EC_TYPE = HexFormat.of().parseHex("06072a8648ce3d0201");
    private static final byte[] ED25519_HEADER = HexFormat.of().parseHex("302a300506032b6570032100");
    private static final Pattern CURVE = Pattern.compile("a00a(06082a8648ce3d030107)|a007(06052b8104002[23])");

    private AsymmetricKeys() {}

    public static boolean isPem(String text) {
        return text.contains("-----BEGIN ");
    }

    public static PrivateKey privateKey(Argument key) {
        if (read(key, true) instanceof PrivateKey found) {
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
            case "RSA PRIVATE KEY" -> fromDer(der(0x30, VERSION_0, RSA_ALGORITHM, der(0x04, der)), true);
            case "RSA PUBLIC KEY" -> fromDer(der(0x30, RSA_ALGORITHM, der(0x03, new byte[1], der)), false);
            case "EC PRIVATE KEY" -> {
                Matcher curve = CURVE.matcher(HexFormat.of().formatHex(der));
                byte[] name =
                        curve.find() ? HexFormat.of().parseHex(curve.group().substring(4)) : new byte[0];
                yield fromDer(der(0x30, VERSION_0, der(0x30, EC_TYPE, name), der(0x04, der)), true);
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

    private static byte[] der(int tag, byte[]... parts) {
        byte[] content = joined(parts);
        int length = content.length;
        byte[] size = length < 128
                ? new byte[] {(byte) length}
                : length < 256
                        ? new byte[] {(byte) 0x81, (byte) length}
                        : new byte[] {(byte) 0x82, (byte) (length >> 8), (byte) length};
        return joined(new byte[] {(byte) tag}, size, content);
    }

    private static byte[] joined(byte[]... parts) {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        Stream.of(parts).forEach(whole::writeBytes);
        return whole.toByteArray();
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
                    : fromDer(joined(ED25519_HEADER, raw), false);
        }
        AlgorithmParameters named = AlgorithmParameters.getInstance("EC");
        named.init(new ECGenParameterSpec("NIST " + curve));
        ECParameterSpec parameters = named.getParameterSpec(ECParameterSpec.class);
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
