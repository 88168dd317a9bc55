package dev.sluice.internal.channels;

import dev.sluice.internal.store.Entry;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** An entry on its way to subscribers, who share it and its encodings. */
public final class Delivery {
    private final Entry entry;
    private final Map<Function<Entry, byte[]>, byte[]> encodings = new ConcurrentHashMap<>(2);

    public Delivery(Entry entry) {
        this.entry = entry;
    }

    public Entry entry() {
        return entry;
    }

    /** What {@code encoder} makes of the entry. It runs once for all who pass the same one, so pass a constant. */
    public byte[] encoded(Function<Entry, byte[]> encoder) {
        return encodings.computeIfAbsent(encoder, _ -> encoder.apply(entry));
    }

    /** Roughly what holding it costs, so that a flood of tiny messages is bounded too. */
    int weight() {
        return entry.message().body().bytes().length + 128;
    }
}
