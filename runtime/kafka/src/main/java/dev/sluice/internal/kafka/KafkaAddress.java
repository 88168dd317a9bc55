package dev.sluice.internal.kafka;

import dev.sluice.internal.connector.ConnectorSettings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A connector's {@code url}: the brokers to ask first. There are none while a secret in it is withheld. */
record KafkaAddress(boolean secure, List<Broker> brokers) {
    static final String PLAIN = "kafka://";
    static final String SECURE = "kafkas://";

    private static final int DEFAULT_PORT = 9092;
    private static final Pattern BROKER = Pattern.compile("([\\w.-]+|\\[[\\da-fA-F:.]+])(?::(\\d{1,5}))?");

    record Broker(String host, int port) {
        @Override
        public String toString() {
            return host + ":" + port;
        }
    }

    static KafkaAddress read(ConnectorSettings settings) {
        String url = settings.text("url").orElse(null);
        if (url == null) {
            return new KafkaAddress(true, List.of());
        }
        if (url.contains("@")) {
            throw settings.error("url", "'url' must not hold credentials. Use 'username' and 'password'");
        }
        boolean secure = url.startsWith(SECURE);
        String list = url.substring((secure ? SECURE : PLAIN).length()).replaceFirst("/$", "");
        List<Broker> brokers = new ArrayList<>();
        for (String each : list.split(",", -1)) {
            Matcher parts = BROKER.matcher(each.strip());
            int port = !parts.matches() ? 0 : parts.group(2) == null ? DEFAULT_PORT : Integer.parseInt(parts.group(2));
            if (port < 1 || port > 65_535) {
                throw settings.error(
                        "url", "'url' must list brokers and nothing else, as in kafka://one:9092,two:9092");
            }
            brokers.add(new Broker(parts.group(1).toLowerCase(Locale.ROOT), port));
        }
        return new KafkaAddress(secure, List.copyOf(brokers));
    }

    boolean sharesBrokerWith(KafkaAddress other) {
        return !Collections.disjoint(brokers, other.brokers);
    }

    String bootstrapServers() {
        return brokers.stream().map(Broker::toString).collect(Collectors.joining(","));
    }
}
