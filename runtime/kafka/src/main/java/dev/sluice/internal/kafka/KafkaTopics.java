package dev.sluice.internal.kafka;

import java.util.regex.Pattern;

/** Kafka's rule for the names of topics. */
final class KafkaTopics {
    static final String RULE = "up to 249 letters, digits, '.', '_' and '-'";

    private static final Pattern NAME = Pattern.compile("(?!\\.{1,2}$)[\\w.-]{1,249}");

    private KafkaTopics() {}

    static boolean isValid(String name) {
        return NAME.matcher(name).matches();
    }
}
