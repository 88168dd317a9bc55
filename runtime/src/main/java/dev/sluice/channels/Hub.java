package dev.sluice.channels;

import dev.sluice.names.ChannelPattern;
import dev.sluice.names.PatternIndex;
import dev.sluice.store.Entry;
import dev.sluice.store.MessageLog;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.Executor;

/** Hands each committed entry to the subscriptions that match its channel. */
public final class Hub {
    private final MessageLog log;
    private final PatternIndex<Subscription> subscriptions = new PatternIndex<>();

    public Hub(MessageLog log) {
        this.log = log;
        log.follow(this::dispatch);
    }

    /**
     * Delivers what is committed from now on and, given a cursor, first all that is stored after it.
     *
     * @param executor runs one task at a time; call this method on it
     */
    public Subscription subscribe(
            ChannelPattern channels, OptionalLong cursor, Executor executor, Subscriber subscriber) {
        Subscription subscription = new Subscription(
                log, channels, cursor, executor, subscriber, each -> subscriptions.remove(channels, each));
        subscriptions.add(channels, subscription);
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
