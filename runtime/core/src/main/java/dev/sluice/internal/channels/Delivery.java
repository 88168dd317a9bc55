package dev.sluice.internal.channels;

import dev.sluice.internal.memory.MemoryAccount.Reservation;
import dev.sluice.internal.store.Entry;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An entry on its way to subscribers, who share it and its encodings. */
public final class Delivery {
    private final Entry entry;
    private final Map<Function<Entry, byte[]>, byte[]> encodings = new ConcurrentHashMap<>(2);

    private final AtomicInteger holders = new AtomicInteger(1);
    private final @Nullable Reservation room;

    /** For an entry whose memory is accounted for elsewhere. */
    public Delivery(Entry entry) {
        this(entry, null);
    }

    /** {@code room} is closed once its maker, and all who have retained it, have released it. */
    Delivery(Entry entry, @Nullable Reservation room) {
        this.entry = entry;
        this.room = room;
    }

    public Entry entry() {
        return entry;
    }

    /** What {@code encoder} makes of the entry. It runs once for all who pass the same one, so pass a constant. */
    public byte[] encoded(Function<Entry, byte[]> encoder) {
        return encodings.computeIfAbsent(encoder, _ -> encoder.apply(entry));
    }

    int weight() {
        return entry.message().weight();
    }

    void retain() {
        holders.incrementAndGet();
    }

    void release() {
        if (holders.decrementAndGet() == 0 && room != null) {
            room.close();
        }
    }
}
