package dev.sluice.internal.standard.webcrypto;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.internal.standard.support.Der;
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

    /** Longer data is taken in pieces, with a checkpoint before each. */
    private static final int PIECE = 64 * 1024;

    private Aes() {}

    static byte[] cbc(Call call) throws GeneralSecurityException {
        byte[] data = data(call);
        if (data.length == 0 && !encrypts(call)) {
            throw new GeneralSecurityException("there is no data to decrypt");
        }
        return run(call, cipher(call, "CBC/PKCS5Padding", encrypts(call), new IvParameterSpec(iv(call))), data);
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
        if (split == data.length) {
            return count(call, counter, data);
        }
        byte[] first = count(call, counter, Arrays.copyOf(data, split));
        for (int bit = 0; bit < bits; bit++) {
            counter[BLOCK - 1 - bit / 8] &= (byte) ~(1 << (bit % 8));
        }
        return Der.joined(first, count(call, counter, Arrays.copyOfRange(data, split, data.length)));
    }

    static byte[] gcm(Call call) throws GeneralSecurityException {
        byte[] data = data(call);
        int tag = (int) call.argument(4, "tagLength").asNumber() / 8;
        // The JDK takes no shorter tag, and decrypts all at once, which cannot be stopped.
        if (tag >= SHORTEST_JDK_TAG && data.length <= PIECE) {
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

    private static byte[] count(Call call, byte[] counter, byte[] data) throws GeneralSecurityException {
        return run(call, cipher(call, "CTR/NoPadding", true, new IvParameterSpec(counter)), data);
    }

    private static byte[] run(Call call, Cipher cipher, byte[] data) throws GeneralSecurityException {
        byte[] output = new byte[cipher.getOutputSize(data.length)];
        int read = 0;
        int written = 0;
        for (; data.length - read > PIECE; read += PIECE) {
            call.checkpoint();
            written += cipher.update(data, read, PIECE, output, written);
        }
        written += cipher.doFinal(data, read, data.length - read, output, written);
        return written == output.length ? output : Arrays.copyOf(output, written);
    }

    /** A short tag is the start of the whole one. */
    private static byte[] sealed(Call call, byte[] plain, int tag) throws GeneralSecurityException {
        return Arrays.copyOf(run(call, gcm(call, true, BLOCK), plain), plain.length + tag);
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
