package dev.sluice.internal.secrets;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.Table;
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
    public static final String TABLE = "admin";

    private static final String ROW = "token";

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
                PrivateFiles.write(file, randomText() + "\n");
            }
            return new AdminToken(Files.readString(file).strip(), file.toString());
        } catch (IOException e) {
            throw new StoreException(file + " cannot be used; check its folder's permissions, or set " + VARIABLE);
        }
    }

    /** From the environment, or else from the table, where the first node to start makes it for them all. */
    public static AdminToken obtain(Map<String, String> environment, Table shared) {
        String given = environment.getOrDefault(VARIABLE, "");
        if (!given.isEmpty()) {
            return new AdminToken(given, VARIABLE);
        }
        Json stored = StoreException.await(shared.compareAndSet(ROW, null, Json.trusted('"' + randomText() + '"'))
                        .thenCompose(_ -> shared.get(ROW)))
                .orElseThrow();
        return new AdminToken(stored.toString().replace("\"", ""), "the stored admin token");
    }

    private static String randomText() {
        byte[] random = new byte[24];
        new SecureRandom().nextBytes(random);
        return HexFormat.of().formatHex(random);
    }

    public String reveal() {
        return text;
    }

    /** Takes the same time wherever the two differ. */
    public boolean matches(@Nullable String presented) {
        return presented != null && MessageDigest.isEqual(presented.getBytes(UTF_8), text.getBytes(UTF_8));
    }
}
