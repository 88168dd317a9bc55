package dev.sluice.internal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.connector.ConnectorSettings;
import java.io.ByteArrayInputStream;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The {@code tls} section, as PEM text. */
record MqttTls(
        @Nullable String ca,
        @Nullable String cert,
        @Nullable String key) {
    private static final Pattern PRIVATE_KEY = Pattern.compile("-----BEGIN (RSA |EC )?PRIVATE KEY-----");

    static MqttTls read(ConnectorSettings settings) {
        ConnectorSettings tls = settings.section("tls").orElse(null);
        if (tls == null) {
            return new MqttTls(null, null, null);
        }
        tls.allowOnly(List.of("ca", "cert", "key"));
        if (tls.has("cert") || tls.has("key")) {
            tls.require("cert", "certs/client.pem");
            tls.require("key", "\"${MQTT_KEY}\"");
        }
        Optional<String> key = tls.content("key");
        if (key.isPresent()
                && (!PRIVATE_KEY.matcher(key.get()).find() || key.get().contains("4,ENCRYPTED"))) {
            throw tls.error("key", "'key' must be a private key in PEM form that is not encrypted");
        }
        return new MqttTls(certificates(tls, "ca"), certificates(tls, "cert"), key.orElse(null));
    }

    private static @Nullable String certificates(ConnectorSettings tls, String name) {
        Optional<String> pem = tls.content(name);
        if (pem.isPresent() && !areCertificates(pem.get())) {
            throw tls.error(name, "'" + name + "' must be one or more certificates in PEM form");
        }
        return pem.orElse(null);
    }

    private static boolean areCertificates(String pem) {
        try {
            return !CertificateFactory.getInstance("X.509")
                    .generateCertificates(new ByteArrayInputStream(pem.getBytes(UTF_8)))
                    .isEmpty();
        } catch (CertificateException e) {
            return false;
        }
    }

    /** Without the key. */
    @Override
    public String toString() {
        return "tls";
    }
}
