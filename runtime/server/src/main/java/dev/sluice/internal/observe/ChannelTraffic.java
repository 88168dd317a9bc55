package dev.sluice.internal.observe;

import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.StoredMessage;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The busiest channels of about the last minute. It counts on the log's follower, which is one thread, so it needs no lock. */
public final class ChannelTraffic {
    private static final long SLICE_MILLIS = 10_000;
    private static final long WINDOW_MILLIS = 60_000;

    public record Channel(String name, long messages, long bytes, int maxBytes) {
        private Channel plus(Channel other) {
            return new Channel(
                    name, messages + other.messages, bytes + other.bytes, Math.max(maxBytes, other.maxBytes));
        }
    }

    /** The totals are of all channels, and exact. Unless it {@code isExact}, a channel's own counts may be too low. */
    public record Report(long millis, long messages, long bytes, boolean isExact, List<Channel> busiest) {}

    private record Slice(long start, ChannelSketch sketch) {}

    private final InstantSource steady;

    /** Oldest first. The last is being filled. */
    private volatile List<Slice> slices;

    public ChannelTraffic(InstantSource clock) {
        steady = ServerClock.steady(clock);
        slices = List.of(new Slice(steady.millis(), new ChannelSketch()));
    }

    /** For one thread at a time. */
    public void count(List<Entry> entries) {
        ChannelSketch sketch = slices.getLast().sketch();
        for (int i = 0; i < entries.size(); i++) {
            StoredMessage message = entries.get(i).message();
            sketch.add(message.channel(), message.sizeInBytes());
        }
    }

    /** Lets old counts go. Call it about once a second, from one thread. */
    public void age() {
        long now = steady.millis();
        if (now - slices.getLast().start() >= SLICE_MILLIS) {
            slices = Stream.concat(
                            slices.stream().filter(slice -> now - slice.start() < WINDOW_MILLIS),
                            Stream.of(new Slice(now, new ChannelSketch())))
                    .toList();
        }
    }

    public Report report(int limit) {
        List<Slice> recent = slices;
        Map<String, Channel> channels = new HashMap<>();
        long messages = 0;
        long bytes = 0;
        boolean isExact = true;
        for (Slice slice : recent) {
            slice.sketch().forEach(channel -> channels.merge(channel.name(), channel, Channel::plus));
            messages += slice.sketch().allMessages();
            bytes += slice.sketch().allBytes();
            isExact &= slice.sketch().isExact();
        }
        List<Channel> busiest = channels.values().stream()
                .sorted(Comparator.comparingLong(Channel::messages).reversed().thenComparing(Channel::name))
                .limit(limit)
                .toList();
        // A rate over a moment would be noise.
        long millis = Math.max(1000, steady.millis() - recent.getFirst().start());
        return new Report(millis, messages, bytes, isExact, busiest);
    }
}
