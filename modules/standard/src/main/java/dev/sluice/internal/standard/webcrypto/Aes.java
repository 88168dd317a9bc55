package dev.sluice.internal.standard.webcrypto;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.MessageDigest;
import java.security.spec.AlgorithmParameterSpec;
import java.util.Arrays;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** The modes of AES. Each takes whether to encrypt, the key and the data, and then what is its own. */
final class Aes {
    private static final int BLOCK = 16;
    private static final int SHORTEST_JDK_TAG = 12;

    private Aes() {}

    static byte[] cbc(Call call) throws GeneralSecurityException {
        byte[] data = data(call);
        if (data.length == 0 && !encrypts(call)) {
            throw new GeneralSecurityException("there is no data to decrypt");
        }
        return cipher(call, "CBC/PKCS5Padding", encrypts(call), new IvParameterSpec(iv(call)))
                .doFinal(data);
    }

    /** The JDK counts with the whole block. Here only its last bits count, and they wrap around. */
    static byte[] ctr(Call call) throws GeneralSecurityException {
        byte[] data = data(call);
        byte[] counter = iv(call);
        int bits = (int) call.argument(4, "length").asNumber();
        BigInteger period = BigInteger.ONE.shiftLeft(bits);
        BigInteger blocks = BigInteger.valueOf(Math.ceilDiv(data.length, BLOCK));
        if (blocks.compareTo(period) > 0) {
            throw new InvalidAlgorithmParameterException("a counter of " + bits + " bits would repeat in this data");
        }
        BigInteger blocksBeforeWrap = period.subtract(new BigInteger(1, counter).mod(period));
        int split = Math.min(data.length, blocksBeforeWrap.min(blocks).intValue() * BLOCK);
        cipher(call, "CTR/NoPadding", true, new IvParameterSpec(counter)).doFinal(data, 0, split, data, 0);
        if (split < data.length) {
            for (int bit = 0; bit < bits; bit++) {
                counter[BLOCK - 1 - bit / 8] &= (byte) ~(1 << (bit % 8));
            }
            cipher(call, "CTR/NoPadding", true, new IvParameterSpec(counter))
                    .doFinal(data, split, data.length - split, data, split);
        }
        return data;
    }

    static byte[] gcm(Call call) throws GeneralSecurityException {
        byte[] data = data(call);
        int tag = (int) call.argument(4, "tagLength").asNumber() / 8;
        if (tag >= SHORTEST_JDK_TAG) {
            return gcm(call, encrypts(call), tag).doFinal(data);
        } else if (encrypts(call)) {
            return sealed(call, data, tag);
        }
        // The key stream is the same both ways, so sealing a ciphertext gives the plaintext, whose tag can be checked.
        byte[] plain = sealed(call, Arrays.copyOf(data, data.length - tag), 0);
        if (!MessageDigest.isEqual(sealed(call, plain, tag), data)) {
            throw new AEADBadTagException("Tag mismatch");
        }
        return plain;
    }

    static byte[] keyWrap(Call call) throws GeneralSecurityException {
        return cipher(call, "KW/NoPadding", encrypts(call), null).doFinal(data(call));
    }

    /** A short tag is the start of the whole one. */
    private static byte[] sealed(Call call, byte[] plain, int tag) throws GeneralSecurityException {
        return Arrays.copyOf(gcm(call, true, BLOCK).doFinal(plain), plain.length + tag);
    }

    private static Cipher gcm(Call call, boolean encrypt, int tag) throws GeneralSecurityException {
        Cipher cipher = cipher(call, "GCM/NoPadding", encrypt, new GCMParameterSpec(tag * 8, iv(call)));
        Argument additionalData = call.argument(5, "additionalData");
        if (!additionalData.isMissing()) {
            cipher.updateAAD(additionalData.asBytes());
        }
        return cipher;
    }

    private static Cipher cipher(Call call, String mode, boolean encrypt, @Nullable AlgorithmParameterSpec parameters)
            throws GeneralSecurityException {
        call.checkpoint();
        Cipher cipher = Cipher.getInstance("AES/" + mode);
        cipher.init(
                encrypt ? Cipher.ENCRYPT_MODE : Cipher.DECRYPT_MODE,
                new SecretKeySpec(call.argument(1, "key").asBytes(), "AES"),
                parameters);
        return cipher;
    }

    private static boolean encrypts(Call call) {
        return call.argument(0, "encrypt").asBoolean();
    }

    private static byte[] data(Call call) {
        return call.argument(2, "data").asBytes();
    }

    private static byte[] iv(Call call) {
        return call.argument(3, "iv").asBytes();
    }
}
