package dev.sluice.internal.store;

import dev.sluice.api.Json;
import org.jspecify.annotations.Nullable;

/**
 * What is sent on a channel.
 *
 * @param publisher the user id that the sender gave
 * @param inHistory false for one that is kept only so that subscribers can resume without a gap
 */
public record StoredMessage(
        Kind kind,
        String channel,
        Json body,
        @Nullable Json meta,
        @Nullable String publisher,
        boolean inHistory) {
    /** Backends store the ordinals: add new kinds at the end. */
    public enum Kind {
        MESSAGE,
        SIGNAL,
        PRESENCE
    }

    /** Of its body and its meta. */
    public int sizeInBytes() {
        return body.bytes().length + (meta == null ? 0 : meta.bytes().length);
    }

    /** Roughly what holding it costs, so that a flood of tiny messages is bounded too. Every bound counts in these. */
    public int weight() {
        return sizeInBytes() + channel.length() + (publisher == null ? 0 : publisher.length()) + 128;
    }
}
