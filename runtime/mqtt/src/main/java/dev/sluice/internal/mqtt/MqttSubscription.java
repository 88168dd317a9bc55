package dev.sluice.internal.mqtt;

import dev.sluice.internal.connector.ConnectorSettings;
import java.time.Duration;
import java.util.List;

/** What a source asks of its broker. */
record MqttSubscription(List<String> filters, boolean takesRetained, Duration sessionExpiry) {
    static MqttSubscription read(ConnectorSettings settings) {
        settings.require("topic", "\"plant/#\"");
        if (settings.isSecret("topic")) {
            // The filters are kept in the store.
            throw settings.error(
                    "topic", "a source's 'topic' can take vars but no secrets; is the name missing from 'vars'?");
        }
        List<String> filters = settings.texts("topic");
        if (filters.isEmpty()) {
            throw settings.error("topic", "'topic' must name at least one topic");
        }
        for (int i = 0; i < filters.size(); i++) {
            String filter = filters.get(i);
            MqttTopics.problemWithFilter(filter).ifPresent(problem -> {
                throw settings.error("topic", "the topic '" + filter + "' " + problem);
            });
            for (String earlier : filters.subList(0, i)) {
                if (MqttTopics.isShared(earlier) != MqttTopics.isShared(filter)) {
                    throw settings.error("topic", "either every topic of a source begins with $share/, or none does");
                }
                if (MqttTopics.overlap(earlier, filter)) {
                    throw settings.error(
                            "topic",
                            "the topics '%s' and '%s' overlap, so a message could arrive twice"
                                    .formatted(earlier, filter));
                }
            }
        }
        Duration expiry = settings.duration("sessionExpiry").orElse(Duration.ofDays(7));
        if (expiry.toSeconds() < 1 || expiry.toDays() > 3650) {
            throw settings.error("sessionExpiry", "'sessionExpiry' must be from 1s to 3650d");
        }
        return new MqttSubscription(filters, settings.flag("retained").orElse(true), expiry);
    }

    /** Whether the broker deals the messages out among the clients that subscribe. */
    boolean isShared() {
        return filters.stream().anyMatch(MqttTopics::isShared);
    }
}
