/** Sources and sinks for Kafka, on Apache's client. Begin with {@link KafkaProvider}. */
@NullMarked
package dev.sluice.internal.kafka;

import org.jspecify.annotations.NullMarked;
