package dev.sluice.internal.connector;

import java.time.Duration;

/** What came of sending one record. */
public sealed interface SendResult {
    SendResult SENT = new Sent();

    /** The destination has acknowledged it. */
    record Sent() implements SendResult {}

    /**
     * This record will never be taken, as when it is too large or its topic is not valid, and becomes a dead letter. What
     * is wrong with the whole sink, such as its password, is a {@link Retry}.
     */
    record Refused(String error) implements SendResult {}

    /** It may not have arrived. {@code notBefore} is how long the destination asked to be left alone. */
    record Retry(String error, Duration notBefore) implements SendResult {
        public Retry(String error) {
            this(error, Duration.ZERO);
        }
    }
}
