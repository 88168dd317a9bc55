package dev.sluice.cli.serve;

import static dev.sluice.cli.common.EnvironmentDefaults.FROM_ENVIRONMENT;

import dev.sluice.internal.access.KeySet;
import dev.sluice.internal.http.WebServer;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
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

    public KeySet keys() {
        return new KeySet(publishKey, subscribeKey, secretKey);
    }

    public List<String> origins() {
        return List.of(origins);
    }

    public WebServer.@Nullable Tls tls() {
        return certificate == null || privateKey == null ? null : new WebServer.Tls(certificate, privateKey);
    }

    /** What is wrong with these flags for a server on {@code host}, if anything is. */
    Optional<String> problem(String host) {
        if (!Stream.of(publishKey, subscribeKey).allMatch(key -> key.matches("\\w[\\w.-]{0,127}"))) {
            return Optional.of("--publish-key and --subscribe-key take up to 128 letters, digits, dots, - and _");
        } else if (secretKey != null && List.of("", publishKey, subscribeKey).contains(secretKey)) {
            return Optional.of("--secret-key may be neither empty nor one of the other keys, which every client has");
        } else if (keys().hasDemoKey() && !isLoopback(host)) {
            return Optional.of(
                    "anyone who can reach " + host + " could use the demo keys. Set SLUICE_PUBLISH_KEY and"
                            + " SLUICE_SUBSCRIBE_KEY (--publish-key, --subscribe-key), and SLUICE_SECRET_KEY to require tokens");
        } else if ((certificate == null) != (privateKey == null)) {
            return Optional.of("--tls-cert and --tls-key go together");
        }
        return Stream.concat(Stream.ofNullable(certificate), Stream.ofNullable(privateKey))
                .filter(file -> !Files.isReadable(file))
                .map(file -> "cannot read " + file)
                .findFirst()
                .or(() -> Arrays.stream(origins)
                        .filter(origin -> !origin.matches("\\*|null|[a-zA-Z][\\w+.-]*://[^/*\\s]+/?"))
                        .map(origin -> "--allow-origin takes an origin such as https://app.example.com, not " + origin)
                        .findFirst());
    }

    public static boolean isLoopback(String host) {
        try {
            return !host.isEmpty()
                    && Arrays.stream(InetAddress.getAllByName(host)).allMatch(InetAddress::isLoopbackAddress);
        } catch (UnknownHostException e) {
            return false;
        }
    }
}
