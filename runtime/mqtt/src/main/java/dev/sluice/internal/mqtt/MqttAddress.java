package dev.sluice.internal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.connector.ConnectorSettings;
import java.net.URLDecoder;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A connector's {@code url}. */
record MqttAddress(
        boolean secure,
        String host,
        int port,
        @Nullable String username,
        @Nullable String password) {
    /** {@link java.net.URI} would refuse a host with an underscore, which containers often have. */
    private static final Pattern FORM = Pattern.compile("mqtt(?<secure>s)?://(?:(?<user>[^:]*)(?::(?<password>.*))?@)?"
            + "(?:(?<host>[\\w.-]+)|\\[(?<ipv6>[\\p{XDigit}:.]+)])(?::(?<port>\\d{1,5}))?/?");

    /** Empty while it is withheld. */
    static Optional<MqttAddress> read(ConnectorSettings settings) {
        return settings.text("url").map(url -> {
            Matcher parts = FORM.matcher(url);
            if (!parts.matches()) {
                throw settings.error(
                        "url", "'url' must be like mqtt://HOST:1883 or mqtts://HOST:8883, with no path or query");
            }
            boolean secure = parts.group("secure") != null;
            int port = parts.group("port") != null ? Integer.parseInt(parts.group("port")) : secure ? 8883 : 1883;
            if (port < 1 || port > 65_535) {
                throw settings.error("url", "the port in 'url' must be from 1 to 65535");
            }
            String host = parts.group(parts.group("host") != null ? "host" : "ipv6");
            try {
                return new MqttAddress(
                        secure,
                        host.toLowerCase(Locale.ROOT),
                        port,
                        unescape(parts.group("user")),
                        unescape(parts.group("password")));
            } catch (IllegalArgumentException e) {
                throw settings.error("url", "a % in 'url' must be written as %25; 'password' takes any text as it is");
            }
        });
    }

    private static @Nullable String unescape(@Nullable String text) {
        return text == null ? null : URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    }

    /** Equal for two addresses that surely lead to the same broker. */
    String place() {
        return (host.equals("localhost") ? "127.0.0.1" : host) + ":" + port;
    }

    /** Without the password. */
    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
