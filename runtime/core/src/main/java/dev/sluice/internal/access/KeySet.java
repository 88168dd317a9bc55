package dev.sluice.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Optional;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** A server's keys. Having a secret one is what turns tokens and grants on. */
public record KeySet(
        String publish, String subscribe, @Nullable String secret) {
    public static final String DEMO = "demo";
    public static final KeySet UNSET = new KeySet(DEMO, DEMO, null);

    /** Whether anyone could guess a key. */
    public boolean hasDemoKey() {
        return publish.equals(DEMO) || subscribe.equals(DEMO) || DEMO.equals(secret);
    }

    /** The key that opens every channel, if it is one that nobody could guess. */
    public Optional<String> master() {
        return Optional.of(secret == null ? publish : secret).filter(key -> !key.equals(DEMO));
    }

    /** Takes the same time wherever the two differ. */
    public static boolean same(String presented, @Nullable String expected) {
        return expected != null && MessageDigest.isEqual(presented.getBytes(UTF_8), expected.getBytes(UTF_8));
    }

    /** HMAC-SHA256 with the secret key, of the parts in turn. */
    byte[] sign(byte[]... parts) {
        if (secret == null) {
            throw new IllegalStateException("there is no secret key");
        }
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(secret.getBytes(UTF_8), mac.getAlgorithm()));
            for (byte[] part : parts) {
                mac.update(part);
            }
            return mac.doFinal();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public String toString() {
        return "KeySet[" + subscribe + "]";
    }
}
