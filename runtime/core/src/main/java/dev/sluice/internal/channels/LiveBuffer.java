package dev.sluice.internal.channels;

import dev.sluice.internal.store.Entry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The new entries that one subscriber has yet to be given. It can be dropped at any time, since the log has them too. Any
 * thread may call it.
 */
final class LiveBuffer {
    static final int MAX_BYTES = 8 << 20;

    // Guarded by this. Deliveries are released outside the lock, because that can start other work.
    private Deque<Delivery> deliveries = new ArrayDeque<>(2);
    private long bytes;
    private boolean whole;
    private long lastOffered;
    private long arrivedBytes;

    /**
     * Notes that an entry has come, and keeps it unless it is null.
     *
     * @return whether the subscriber has something new to act on
     */
    boolean offer(Entry entry, @Nullable Delivery delivery) {
        synchronized (this) {
            // An entry that matches several patterns is offered once for each.
            if (entry.timetoken() == lastOffered) {
                return false;
            }
            lastOffered = entry.timetoken();
            int weight = entry.message().weight();
            boolean wasOverrun = isOverrun();
            arrivedBytes += weight;
            boolean overruns = isOverrun() && !wasOverrun;
            if (!whole) {
                return overruns;
            } else if (delivery != null && bytes + weight <= MAX_BYTES) {
                delivery.retain();
                deliveries.add(delivery);
                bytes += weight;
                return overruns || deliveries.size() == 1;
            }
        }
        drop();
        return true;
    }

    /** Empties it and keeps all that comes from now on. Call it just before a read of the log. */
    void restart() {
        empty(true);
    }

    /** Empties it and keeps nothing until it is restarted. */
    void drop() {
        empty(false);
    }

    private void empty(boolean keeping) {
        Deque<Delivery> dropped;
        synchronized (this) {
            whole = keeping;
            if (deliveries.isEmpty()) {
                return;
            }
            dropped = deliveries;
            deliveries = new ArrayDeque<>(2);
            bytes = 0;
        }
        dropped.forEach(Delivery::release);
    }

    /** Whether it has had every entry since it was restarted. */
    synchronized boolean isWhole() {
        return whole;
    }

    /** What to ask {@link #take} for: up to {@code maxBytes}, but enough for the first entry. 0 if it is empty. */
    synchronized long nextWeight(int maxBytes) {
        return deliveries.isEmpty() ? 0 : Math.max(deliveries.getFirst().weight(), Math.min(bytes, maxBytes));
    }

    List<Delivery> take(long maxBytes) {
        List<Delivery> taken = new ArrayList<>();
        synchronized (this) {
            for (long floor = bytes - maxBytes;
                    !deliveries.isEmpty() && bytes - deliveries.getFirst().weight() >= floor; ) {
                taken.add(deliveries.remove());
                bytes -= taken.getLast().weight();
            }
        }
        taken.forEach(Delivery::release);
        return taken;
    }

    synchronized void noteProgress() {
        arrivedBytes = 0;
    }

    /** Whether more than it can hold has come since the subscriber last made progress. */
    synchronized boolean isOverrun() {
        return arrivedBytes > MAX_BYTES;
    }
}
