package dev.sluice.internal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.connector.ConnectorSettings;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How to reach a broker and log in: the settings that sources and sinks share. */
record MqttBroker(
        MqttAddress address,
        @Nullable String username,
        @Nullable String password,
        MqttTls tls,
        Version version,
        Duration keepAlive) {
    enum Version {
        /** 5, or 3.1.1 if the broker says that it has no other. */
        EITHER,
        V5,
        V3
    }

    static final List<String> KEYS = List.of("username", "password", "tls", "clientId", "version", "keepAlive");

    /** Checks whatever is known. The result is empty while the url is withheld. */
    static Optional<MqttBroker> read(ConnectorSettings settings) {
        Optional<MqttAddress> address = MqttAddress.read(settings);
        MqttTls tls = MqttTls.read(settings);
        Version version = settings.oneOf("version", List.of("5", "3.1.1"))
                .map(name -> name.equals("5") ? Version.V5 : Version.V3)
                .orElse(Version.EITHER);
        Duration keepAlive = settings.duration("keepAlive").orElse(Duration.ofSeconds(30));
        if (keepAlive.toSeconds() < 1 || keepAlive.compareTo(Duration.ofHours(18)) > 0) {
            throw settings.error("keepAlive", "'keepAlive' must be from 1s to 18h");
        }
        for (String key : List.of("clientId", "username")) {
            settings.text(key).flatMap(MqttTopics::problemWithText).ifPresent(problem -> {
                throw settings.error(key, "'" + key + "' " + problem);
            });
        }
        Optional<String> password = settings.text("password");
        if (password.orElse("").getBytes(UTF_8).length > MqttTopics.MAX_BYTES) {
            throw settings.error("password", "'password' is longer than 65,535 bytes");
        }
        return address.map(known -> {
            checkAgainst(known, settings);
            return new MqttBroker(
                    known,
                    settings.text("username").orElse(known.username()),
                    password.orElse(known.password()),
                    tls,
                    version,
                    keepAlive);
        });
    }

    private static void checkAgainst(MqttAddress address, ConnectorSettings settings) {
        if (settings.has("tls") && !address.secure()) {
            throw settings.error("tls", "'tls' needs a url that begins with mqtts://");
        }
        if (settings.has("username") && address.username() != null) {
            throw settings.error("username", "'username' is also given in 'url'");
        }
        if (settings.has("password") && address.password() != null) {
            throw settings.error("password", "'password' is also given in 'url'");
        }
        if (settings.has("password") && !settings.has("username") && address.username() == null) {
            throw settings.error("password", "'password' needs a 'username'");
        }
    }

    @Override
    public String toString() {
        return address.toString();
    }
}
