package dev.sluice.internal.connector;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a broker delivered. Nobody changes its arrays or maps afterwards.
 *
 * @param payload null for a tombstone, which becomes the message {@code null}
 * @param headers Kafka's headers or MQTT's user properties, as text
 * @param details more members for the message's meta, such as {@code partition}: strings, numbers and booleans
 * @param lane records of one lane are stored in the order they were offered. Up to 400 characters, with no control
 *     characters, if it has positions. These are kept by the source's name and the lane, so the lane must then name
 *     all that gives them their meaning, such as the cluster, group, topic and partition
 * @param position from 0 to 2^53, rising within the lane, or {@link #NO_POSITION}. It is committed with the message
 */
@SuppressWarnings("ArrayRecordComponent")
public record SourceRecord(
        String topic,
        byte @Nullable [] payload,
        byte @Nullable [] key,
        Map<String, String> headers,
        Map<String, Object> details,
        String lane,
        long position) {
    public static final long NO_POSITION = -1;
}
