package dev.sluice.internal.standard.support;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Hashes and HMACs that every JDK has. A {@code hash} is the JDK's name for one, such as SHA-256. */
public final class Digests {
    private Digests() {}

    public static byte[] hash(String hash, byte[] data) {
        return newDigest(hash).digest(data);
    }

    /** {@code variant} is the number in the hash's name: 1, 256, 384 or 512. */
    public static byte[] hmacSha(String variant, byte[] key, byte[] data) {
        return newMac("SHA-" + variant, key).doFinal(data);
    }

    public static MessageDigest newDigest(String hash) {
        try {
            return MessageDigest.getInstance(hash);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    public static Mac newMac(String hash, byte[] key) {
        try {
            Mac mac = Mac.getInstance("Hmac" + hash.replace("SHA-", "SHA"));
            // The JDK refuses an empty key. HMAC pads keys with zeros, so one zero is the same key.
            mac.init(new SecretKeySpec(key.length == 0 ? new byte[1] : key, mac.getAlgorithm()));
            return mac;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
