package dev.sluice.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;

/** A self-signed certificate and its key, as PEM files and as a store. */
public record Certificate(Path file, Path key, KeyStore store) {
    public static Certificate forLoopback(Path folder) throws Exception {
        Path file = folder.resolve("store.p12");
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        String flags = "-genkeypair -alias a -keyalg RSA -storepass secret -dname CN=test -ext san=ip:127.0.0.1";
        List<String> command = Stream.concat(
                        Stream.of(keytool, "-keystore", file.toString()), Stream.of(flags.split(" ")))
                .toList();
        assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
        KeyStore store = KeyStore.getInstance(file.toFile(), "secret".toCharArray());
        return new Certificate(
                pem(folder, "CERTIFICATE", store.getCertificate("a").getEncoded()),
                pem(
                        folder,
                        "PRIVATE KEY",
                        store.getKey("a", "secret".toCharArray()).getEncoded()),
                store);
    }

    private static Path pem(Path folder, String label, byte[] der) throws IOException {
        return Files.writeString(
                folder.resolve(label.charAt(0) + ".pem"),
                "-----BEGIN %s-----\n%s\n-----END %1$s-----\n"
                        .formatted(label, Base64.getMimeEncoder().encodeToString(der)));
    }
}
