package dev.sluice.internal.standard.support;

import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import java.nio.ByteBuffer;
import javax.crypto.Mac;

/** PBKDF2 and HKDF. The JDK's own cannot be stopped, and its PBKDF2 takes a password only as characters. */
public final class KeyDerivation {
    private static final int ROUNDS_PER_CHECKPOINT = 1024;

    private KeyDerivation() {}

    /** Both take the hash, the secret, the salt, what is their own, and the length in bytes, which the glue has checked. */
    public static void define(Exports exports) {
        exports.function("pbkdf2", KeyDerivation::pbkdf2);
        exports.function("hkdf", KeyDerivation::hkdf);
    }

    /** RFC 8018, section 5.2. */
    private static byte[] pbkdf2(Call call) {
        Mac mac = Digests.newMac(
                call.argument(0, "hash").asString(),
                call.argument(1, "password").asBytes());
        byte[] salt = call.argument(2, "salt").asBytes();
        long iterations = (long) call.argument(3, "iterations").asNumber();
        byte[] derived = new byte[(int) call.argument(4, "length").asNumber()];
        int size = mac.getMacLength();
        for (int start = 0; start < derived.length; start += size) {
            mac.update(salt);
            byte[] round = ByteBuffer.allocate(4).putInt(start / size + 1).array();
            int wanted = Math.min(size, derived.length - start);
            for (long n = 0; n < iterations; n++) {
                if (n % ROUNDS_PER_CHECKPOINT == 0) {
                    call.checkpoint();
                }
                round = mac.doFinal(round);
                for (int i = 0; i < wanted; i++) {
                    derived[start + i] ^= round[i];
                }
            }
        }
        return derived;
    }

    /** RFC 5869. */
    private static byte[] hkdf(Call call) {
        String hash = call.argument(0, "hash").asString();
        Mac extract = Digests.newMac(hash, call.argument(2, "salt").asBytes());
        Mac expand =
                Digests.newMac(hash, extract.doFinal(call.argument(1, "key").asBytes()));
        byte[] info = call.argument(3, "info").asBytes();
        ByteBuffer derived =
                ByteBuffer.allocate((int) call.argument(4, "length").asNumber());
        byte[] block = new byte[0];
        for (int n = 1; derived.hasRemaining(); n++) {
            call.checkpoint();
            expand.update(block);
            expand.update(info);
            block = expand.doFinal(new byte[] {(byte) n});
            derived.put(block, 0, Math.min(block.length, derived.remaining()));
        }
        return derived.array();
    }
}
