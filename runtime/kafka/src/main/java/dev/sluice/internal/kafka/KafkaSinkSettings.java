package dev.sluice.internal.kafka;

import dev.sluice.internal.connector.ConnectorSettings;
import java.util.List;

/** A sink's entry in the manifest, less the topic and the key, which come with each record. */
record KafkaSinkSettings(KafkaConnection connection, String compression) {
    static KafkaSinkSettings read(ConnectorSettings settings) {
        KafkaConnection connection = new KafkaConnection(settings);
        settings.require("topic", "orders");
        if (!KafkaTopics.isValid(settings.text("topic").orElse("withheld").replace("{channel}", "c"))) {
            throw settings.error("topic", "'topic' must be " + KafkaTopics.RULE + ", with {channel} if you wish");
        }
        return new KafkaSinkSettings(
                connection,
                settings.oneOf("compression", List.of("none", "gzip", "snappy", "lz4", "zstd"))
                        .orElse("none"));
    }
}
