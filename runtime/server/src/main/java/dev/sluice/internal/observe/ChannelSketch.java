package dev.sluice.internal.observe;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Counts messages by channel in a fixed space, however many names there are. A name may have one of {@link #WAYS} slots,
 * and a newcomer takes the lightest of them along with its weight (Space-Saving). So a channel that has more than an
 * eighth of the messages that compete for its slots is never lost. Its counts start when it takes a slot, so they can be
 * too low but not too high.
 *
 * <p>One thread at a time adds, with no lock and no allocation. Others may read meanwhile, and then may see a slot that
 * is changing hands with the counts of its last owner.
 */
final class ChannelSketch {
    static final int SLOTS = 1024;
    private static final int WAYS = 8;
    private static final int HASH_SHIFT = Integer.numberOfLeadingZeros(SLOTS / WAYS - 1);

    private final @Nullable String[] names = new String[SLOTS];
    private final long[] weights = new long[SLOTS];
    private final long[] messages = new long[SLOTS];
    private final long[] bytes = new long[SLOTS];
    private final int[] largest = new int[SLOTS];
    private long allMessages;
    private long allBytes;
    private boolean exact = true;

    void add(String channel, int size) {
        int slot = slotFor(channel);
        weights[slot]++;
        messages[slot]++;
        bytes[slot] += size;
        largest[slot] = Math.max(largest[slot], size);
        allMessages++;
        allBytes += size;
    }

    private int slotFor(String channel) {
        // The golden ratio spreads names that differ only in their last character.
        int first = ((channel.hashCode() * 0x9E3779B9) >>> HASH_SHIFT) * WAYS;
        int lightest = first;
        for (int slot = first; slot < first + WAYS; slot++) {
            if (channel.equals(names[slot])) {
                return slot;
            } else if (weights[slot] < weights[lightest]) {
                lightest = slot;
            }
        }
        exact &= names[lightest] == null;
        messages[lightest] = 0;
        bytes[lightest] = 0;
        largest[lightest] = 0;
        names[lightest] = channel;
        return lightest;
    }

    void forEach(Consumer<ChannelTraffic.Channel> action) {
        for (int slot = 0; slot < SLOTS; slot++) {
            String name = names[slot];
            long count = messages[slot];
            if (name != null && count > 0) {
                action.accept(new ChannelTraffic.Channel(name, count, bytes[slot], largest[slot]));
            }
        }
    }

    long allMessages() {
        return allMessages;
    }

    long allBytes() {
        return allBytes;
    }

    /** Whether no channel has lost its slot. */
    boolean isExact() {
        return exact;
    }
}
