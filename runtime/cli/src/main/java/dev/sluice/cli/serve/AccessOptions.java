package dev.sluice.cli.serve;

import static dev.sluice.cli.common.EnvironmentDefaults.FROM_ENVIRONMENT;

import dev.sluice.Sluice;
import dev.sluice.internal.access.KeySet;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say who may use a server. */
public final class AccessOptions {
    @Option(
            names = "--publish-key",
            paramLabel = "KEY",
            descriptionKey = FROM_ENVIRONMENT,
            description = "The key that publishers give (demo).")
    String publishKey = KeySet.DEMO;

    @Option(
            names = "--subscribe-key",
            paramLabel = "KEY",
            descriptionKey = FROM_ENVIRONMENT,
            description = "The key that subscribers give (demo).")
    String subscribeKey = KeySet.DEMO;

    @Option(
            names = "--secret-key",
            paramLabel = "KEY",
            descriptionKey = FROM_ENVIRONMENT,
            description =
                    "Makes every client need a token or a grant. Prefer SLUICE_SECRET_KEY: a flag shows in the process list.")
    @Nullable
    String secretKey;

    @Option(
            names = "--allow-origin",
            paramLabel = "ORIGIN",
            split = ",",
            descriptionKey = FROM_ENVIRONMENT,
            description = "Web pages that may use the server, as in https://app.example.com, or * for all.")
    String[] origins = {};

    @Option(
            names = "--tls-cert",
            paramLabel = "FILE",
            descriptionKey = FROM_ENVIRONMENT,
            description = "Serve HTTPS with this PEM certificate chain.")
    @Nullable
    Path certificate;

    @Option(
            names = "--tls-key",
            paramLabel = "FILE",
            descriptionKey = FROM_ENVIRONMENT,
            description = "The certificate's private key, as PEM.")
    @Nullable
    Path privateKey;

    boolean hasHalfOfTls() {
        return (certificate == null) != (privateKey == null);
    }

    void applyTo(Sluice.Builder sluice) {
        sluice.keys(publishKey, subscribeKey);
        Stream.of(origins).forEach(sluice::allowOrigin);
        if (secretKey != null) {
            sluice.secretKey(secretKey);
        }
        if (certificate != null && privateKey != null) {
            sluice.tls(certificate, privateKey);
        }
    }
}
