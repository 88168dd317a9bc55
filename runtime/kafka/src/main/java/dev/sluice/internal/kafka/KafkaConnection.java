package dev.sluice.internal.kafka;

import dev.sluice.internal.connector.ConnectorSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * How to reach a cluster and sign in, which sources and sinks have in common. A manifest cannot set the client's own
 * properties, since several of them load classes or read files.
 */
final class KafkaConnection {
    static final List<String> KEYS = List.of("username", "password", "mechanism", "tls");

    private static final List<String> MECHANISMS = List.of("plain", "scram-sha-256", "scram-sha-512");

    private final KafkaAddress address;
    private final boolean signsIn;
    private final Map<String, Object> properties = new HashMap<>();

    KafkaConnection(ConnectorSettings settings) {
        address = KafkaAddress.read(settings);
        signsIn = settings.has("username") || settings.has("password") || settings.has("mechanism");
        properties.put("bootstrap.servers", address.bootstrapServers());
        properties.put("security.protocol", (signsIn ? "SASL_" : "") + (address.secure() ? "SSL" : "PLAINTEXT"));
        properties.put("client.id", "sluice-" + settings.name());
        properties.put("metadata.max.age.ms", 30_000);
        properties.put("metric.reporters", "");
        properties.put("enable.metrics.push", false);
        if (signsIn) {
            readCredentials(settings);
        }
        if (settings.has("tls") && !address.secure()) {
            throw settings.error("tls", "'tls' needs a url that begins with " + KafkaAddress.SECURE);
        }
        settings.section("tls").ifPresent(this::readTls);
    }

    private void readCredentials(ConnectorSettings settings) {
        settings.require("username", "sluice");
        settings.require("password", "\"${KAFKA_PASSWORD}\"");
        String mechanism = settings.oneOf("mechanism", MECHANISMS).orElse("plain");
        String module = mechanism.equals("plain") ? "plain.PlainLoginModule" : "scram.ScramLoginModule";
        properties.put("sasl.mechanism", mechanism.toUpperCase(Locale.ROOT));
        properties.put(
                "sasl.jaas.config",
                "org.apache.kafka.common.security.%s required username=%s password=%s;"
                        .formatted(
                                module,
                                quoted(settings.text("username").orElse("")),
                                quoted(settings.text("password").orElse(""))));
    }

    /** The client reads this with a {@link java.io.StreamTokenizer}. */
    private static String quoted(String text) {
        return '"'
                + text.replace("\\", "\\\\")
                        .replace("\"", "\\\"")
                        .replace("\n", "\\n")
                        .replace("\r", "\\r")
                + '"';
    }

    private void readTls(ConnectorSettings tls) {
        tls.allowOnly(List.of("ca", "cert", "key"));
        certificates(tls, "ca").ifPresent(pem -> {
            properties.put("ssl.truststore.type", "PEM");
            properties.put("ssl.truststore.certificates", pem);
        });
        if (tls.has("cert") || tls.has("key")) {
            tls.require("cert", "certs/client.pem");
            tls.require("key", "\"${KAFKA_KEY}\"");
            properties.put("ssl.keystore.type", "PEM");
            certificates(tls, "cert").ifPresent(pem -> properties.put("ssl.keystore.certificate.chain", pem));
            tls.content("key").ifPresent(pem -> {
                if (!pem.contains("-----BEGIN PRIVATE KEY-----")) {
                    throw tls.error(
                            "key",
                            "'key' must be an unencrypted PKCS #8 key in PEM, which 'openssl pkcs8 -topk8 -nocrypt' makes");
                }
                properties.put("ssl.keystore.key", pem);
            });
        }
    }

    private static Optional<String> certificates(ConnectorSettings tls, String key) {
        Optional<String> pem = tls.content(key);
        if (pem.isPresent() && !pem.get().contains("-----BEGIN CERTIFICATE-----")) {
            throw tls.error(key, "'" + key + "' must hold certificates in PEM");
        }
        return pem;
    }

    boolean signsIn() {
        return signsIn;
    }

    KafkaAddress address() {
        return address;
    }

    /** A copy, for the caller to add to. */
    Map<String, Object> properties() {
        return new HashMap<>(properties);
    }
}
