package dev.sluice.internal.kafka;

import dev.sluice.internal.connector.ConnectorSettings;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Optional;

/**
 * A source's entry in the manifest.
 *
 * @param start where a group with no offsets begins: {@link #EARLIEST}, {@link #LATEST} or a time
 */
record KafkaSourceSettings(
        String name,
        KafkaConnection connection,
        List<String> topics,
        String group,
        Instant start,
        Duration sessionTimeout,
        boolean stores) {
    static final Instant EARLIEST = Instant.MIN;
    static final Instant LATEST = Instant.MAX;

    private static final Duration DEFAULT_SESSION = Duration.ofSeconds(15);

    static KafkaSourceSettings read(ConnectorSettings settings) {
        KafkaConnection connection = new KafkaConnection(settings);
        settings.require("topic", "orders");
        settings.require("group", "sluice");
        List<String> topics = settings.texts("topic").stream().distinct().toList();
        if ((topics.isEmpty() && !settings.isSecret("topic"))
                || !topics.stream().allMatch(KafkaTopics::isValid)) {
            throw settings.error("topic", "'topic' must be a name, or a list of names, of " + KafkaTopics.RULE);
        }
        Optional<String> group = settings.text("group");
        if (group.filter(String::isBlank).isPresent()) {
            throw settings.error("group", "'group' must not be empty");
        }
        Duration session = settings.duration("sessionTimeout").orElse(DEFAULT_SESSION);
        if (session.compareTo(Duration.ofSeconds(1)) < 0 || session.compareTo(Duration.ofMinutes(30)) > 0) {
            throw settings.error("sessionTimeout", "'sessionTimeout' must be from 1s to 30m");
        }
        return new KafkaSourceSettings(
                settings.name(),
                connection,
                topics,
                group.orElse(""),
                start(settings),
                session,
                settings.flag("store").orElse(true));
    }

    private static Instant start(ConnectorSettings settings) {
        String start = settings.text("start").orElse("earliest");
        try {
            return switch (start) {
                case "earliest" -> EARLIEST;
                case "latest" -> LATEST;
                default ->
                    Instant.ofEpochMilli(
                            Math.max(0, OffsetDateTime.parse(start).toInstant().toEpochMilli()));
            };
        } catch (DateTimeParseException | ArithmeticException e) {
            throw settings.error("start", "'start' must be earliest, latest or a time such as 2026-01-31T00:00:00Z");
        }
    }
}
