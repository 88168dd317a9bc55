package dev.sluice.internal.channels;

import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.names.PatternIndex;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Hands each committed entry to the subscriptions that match its channel. */
public final class Hub {
    /** Looking through every subscription is not worth doing for less than this. */
    private static final int BYTES_BETWEEN_SHEDDINGS = 1 << 20;

    private final MessageLog log;
    private final MemoryAccount.Holder memory;
    private final PatternIndex<LogSubscription> subscriptions = new PatternIndex<>();
    private final Set<LogSubscription> all = ConcurrentHashMap.newKeySet();

    private final List<Consumer<List<Entry>>> watchers = new CopyOnWriteArrayList<>();
    private volatile long latest;
    private long bytesSinceShedding; // Only the log's follower touches it.

    public Hub(MessageLog log, MemoryAccount account) {
        this.log = log;
        this.memory = account.newHolder(MemoryAccount.Use.DELIVERIES);
        log.follow(this::dispatch);
        log.whenFollowerMisses(() -> all.forEach(LogSubscription::fallBehind));
    }

    /**
     * Delivers, once each and in one order, all that is stored after the cursor and all that is committed from now on. Call
     * it on the subscriber's executor.
     */
    public LogSubscription subscribe(long cursor, LogSubscription.Terms terms) {
        List<ChannelPattern> patterns = terms.channels().patterns();
        LogSubscription subscription = new LogSubscription(log, cursor, terms, each -> {
            all.remove(each);
            patterns.forEach(pattern -> subscriptions.remove(pattern, each));
        });
        all.add(subscription);
        patterns.forEach(pattern -> subscriptions.add(pattern, subscription));
        subscription.advance();
        return subscription;
    }

    /** Shows {@code watcher} each batch that is committed, until the result is run. It must neither block nor keep them. */
    public Runnable watch(Consumer<List<Entry>> watcher) {
        watchers.add(watcher);
        return () -> watchers.remove(watcher);
    }

    /** The newest timetoken that watchers have been shown, or 0. A read made from now on sees all up to it. */
    public long latest() {
        return latest;
    }

    private void dispatch(List<Entry> entries) {
        watchers.forEach(watcher -> watcher.accept(entries));
        latest = entries.isEmpty() ? latest : entries.getLast().timetoken();
        for (Entry entry : entries) {
            if (all.isEmpty()) {
                return;
            }
            Delivery delivery = admit(entry);
            subscriptions.forEachMatch(entry.message().channel(), subscription -> subscription.offer(entry, delivery));
            if (delivery != null) {
                delivery.release();
            }
        }
    }

    /** Null if there is no room, even when those who are not keeping up have let go of theirs. */
    private @Nullable Delivery admit(Entry entry) {
        // The second half is for its encoding.
        long bytes = 2L * entry.message().weight();
        bytesSinceShedding += bytes;
        MemoryAccount.Reservation room = memory.tryReserve(bytes);
        if (room == null && bytesSinceShedding >= BYTES_BETWEEN_SHEDDINGS) {
            bytesSinceShedding = 0;
            all.forEach(LogSubscription::shed);
            room = memory.tryReserve(bytes);
        }
        return room == null ? null : new Delivery(entry, room);
    }
}
