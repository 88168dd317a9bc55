package dev.sluice.internal.connector;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A message to send. Nobody changes its arrays or its map.
 *
 * @param id the same each time this sink sends this message
 * @param topic with {@code {channel}} filled in, and so perhaps not valid for the broker. Empty if the sink has none
 * @param headers to send if the protocol has a place for them. They carry the id, and the count of hops that ends a loop
 */
@SuppressWarnings("ArrayRecordComponent")
public record SinkRecord(
        String id, String channel, String topic, byte @Nullable [] key, byte[] payload, Map<String, String> headers) {}
