package dev.sluice.internal.channels;

import dev.sluice.internal.names.ChannelSet;
import dev.sluice.internal.names.PatternIndex;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;

/** Hands each committed entry to the subscriptions that match its channel. */
public final class Hub {
    private final MessageLog log;
    private final PatternIndex<LogSubscription> subscriptions = new PatternIndex<>();
    private final Set<LogSubscription> all = ConcurrentHashMap.newKeySet();

    public Hub(MessageLog log) {
        this.log = log;
        log.follow(this::dispatch);
        log.whenFollowerMisses(() -> all.forEach(LogSubscription::fallBehind));
    }

    /**
     * Delivers, once each and in one order, all that is stored after the cursor and all that is committed from now on.
     *
     * @param end a mark of the log to stop at, or {@link LogSubscription#NO_END}
     * @param executor runs one task at a time; call this method on it
     */
    public LogSubscription subscribe(
            ChannelSet channels, long cursor, long end, Executor executor, Subscriber subscriber) {
        LogSubscription subscription = new LogSubscription(log, channels, cursor, end, executor, subscriber, each -> {
            all.remove(each);
            channels.patterns().forEach(pattern -> subscriptions.remove(pattern, each));
        });
        all.add(subscription);
        channels.patterns().forEach(pattern -> subscriptions.add(pattern, subscription));
        subscription.resume();
        return subscription;
    }

    private void dispatch(List<Entry> entries) {
        for (Entry entry : entries) {
            Delivery delivery = new Delivery(entry);
            subscriptions.forEachMatch(entry.message().channel(), subscription -> subscription.offer(delivery));
        }
    }
}
