package dev.sluice.secrets;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.store.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The bearer token of the admin API. */
public final class AdminToken {
    public static final String VARIABLE = "SLUICE_ADMIN_TOKEN";
    public static final String FILE_NAME = "admin.token";

    private final String text;

    private AdminToken(String text, String source) {
        if (!text.matches("[!-~]{16,512}")) {
            throw new StoreException(source + " must be 16 or more ASCII characters, with no spaces");
        }
        this.text = text;
    }

    /** From the environment, or else from the data folder, where it is made at the first start. */
    public static AdminToken obtain(Map<String, String> environment, Path dataFolder) {
        String given = environment.getOrDefault(VARIABLE, "");
        if (!given.isEmpty()) {
            return new AdminToken(given, VARIABLE);
        }
        Path file = dataFolder.resolve(FILE_NAME);
        try {
            if (!Files.exists(file)) {
                byte[] random = new byte[24];
                new SecureRandom().nextBytes(random);
                PrivateFiles.write(file, HexFormat.of().formatHex(random) + "\n");
            }
            return new AdminToken(Files.readString(file).strip(), file.toString());
        } catch (IOException e) {
            throw new StoreException(file + " cannot be used; check its folder's permissions, or set " + VARIABLE);
        }
    }

    public String reveal() {
        return text;
    }

    /** Takes the same time wherever the two differ. */
    public boolean matches(@Nullable String presented) {
        return presented != null && MessageDigest.isEqual(presented.getBytes(UTF_8), text.getBytes(UTF_8));
    }
}
