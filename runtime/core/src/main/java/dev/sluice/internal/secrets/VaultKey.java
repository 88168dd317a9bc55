package dev.sluice.internal.secrets;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.internal.store.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Optional;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * The AES-256-GCM key of stored secrets. A sealed secret is a JSON string: {@code v1.}, the nonce, a dot and the
 * ciphertext, both in Base64. Its name is authenticated too, so a row cannot be passed off as another.
 */
final class VaultKey {
    static final String VARIABLE = "SLUICE_VAULT_KEY";
    static final String FILE_NAME = "vault.key";

    private static final int KEY_BYTES = 32;
    private static final int NONCE_BYTES = 12;
    private static final int TAG_BITS = 128;
    private static final SecureRandom RANDOM = new SecureRandom();

    private final SecretKeySpec key;

    private VaultKey(byte[] key) {
        this.key = new SecretKeySpec(key, "AES");
    }

    /** Reads Base64 text, which errors say came from {@code source}. */
    static VaultKey parse(String text, String source) {
        if (!text.strip().matches("[A-Za-z0-9+/]{43}=?")) {
            throw new StoreException(source + " must hold 32 bytes in Base64; make them with: openssl rand -base64 32");
        }
        return new VaultKey(Base64.getDecoder().decode(text.strip()));
    }

    static VaultKey read(Path file) {
        try {
            return parse(Files.readString(file, ISO_8859_1), file.toString());
        } catch (IOException e) {
            throw new StoreException(file + " cannot be read; check its owner and permissions");
        }
    }

    /** Makes a key that only the owner can read, and has it on disk before anything is sealed with it. */
    static VaultKey create(Path file) {
        byte[] key = random(KEY_BYTES);
        try {
            PrivateFiles.write(file, base64(key) + "\n");
        } catch (IOException e) {
            throw new StoreException(file + " cannot be written; make its folder writable, or set " + VARIABLE);
        }
        return new VaultKey(key);
    }

    /** For secrets that are stored only in memory. */
    static VaultKey forThisProcess() {
        return new VaultKey(random(KEY_BYTES));
    }

    Json seal(String name, String secret) {
        byte[] nonce = random(NONCE_BYTES);
        try {
            byte[] sealed = cipher(Cipher.ENCRYPT_MODE, nonce, name).doFinal(secret.getBytes(UTF_8));
            return Json.trusted("\"v1." + base64(nonce) + "." + base64(sealed) + "\"");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has AES-GCM", e);
        }
    }

    /** Nothing if it was sealed with another key or under another name, or has been changed. */
    Optional<String> open(String name, Json sealed) {
        String[] parts = sealed.toString().replace("\"", "").split("\\.", -1);
        if (parts.length != 3 || !parts[0].equals("v1")) {
            return Optional.empty();
        }
        try {
            Cipher cipher = cipher(Cipher.DECRYPT_MODE, Base64.getDecoder().decode(parts[1]), name);
            return Optional.of(new String(cipher.doFinal(Base64.getDecoder().decode(parts[2])), UTF_8));
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    private Cipher cipher(int mode, byte[] nonce, String name) throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(mode, key, new GCMParameterSpec(TAG_BITS, nonce));
        cipher.updateAAD(name.getBytes(UTF_8));
        return cipher;
    }

    private static byte[] random(int length) {
        byte[] bytes = new byte[length];
        RANDOM.nextBytes(bytes);
        return bytes;
    }

    private static String base64(byte[] bytes) {
        return Base64.getEncoder().encodeToString(bytes);
    }
}
