package dev.sluice.internal.store;

import dev.sluice.api.port.Channels.Span;
import dev.sluice.internal.names.ChannelSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The messages of all channels, in one order: that of their timetokens. */
public interface MessageLog {
    /** The most that anyone is given in one read, whatever its limit. */
    int MAX_PAGE_BYTES = 4 << 20;

    /** The unexpired entries that match. It sees every commit that has completed. Cancelling the result ends a long read. */
    CompletableFuture<Page> read(Query query);

    /**
     * A cursor for the present: every commit that has completed is before it, every later one after it, and a read made
     * once it is known sees all that is before it.
     */
    CompletableFuture<Long> mark();

    /**
     * Up to {@code limit} of a span's oldest entries in history, or else its newest, in both cases oldest first. The page
     * has more only if {@code maxBytes} cut it short.
     */
    CompletableFuture<Page> history(Span span, int limit, boolean oldest, int maxBytes);

    /** How many entries of the span are in history. */
    CompletableFuture<Long> count(Span span);

    /** Deletes the entries of the span that are in history. What is appended meanwhile stays. */
    CompletableFuture<Void> delete(Span span);

    /** An entry without its content. */
    record Outline(long timetoken, String channel, boolean inHistory, int bytes) {}

    /** The oldest entries after a timetoken, a few hundred at most. */
    CompletableFuture<List<Outline>> outline(long after);

    /** Removes entries before their time, as retention would: readers are told of a gap. Says how many were still there. */
    CompletableFuture<Integer> evict(List<Outline> entries);

    /** Sets who is given each batch of entries, in order, once it is committed. Called once, before any commit. */
    void follow(Consumer<List<Entry>> follower);

    /**
     * Sets what runs, before the follower is given more, when entries are gone that subscribers may not have had. That
     * takes an outage or a failover of a shared backend.
     */
    default void whenFollowerMisses(Runnable action) {}

    /**
     * Up to {@code limit} entries with timetokens between {@code after} and {@code before}, neither included.
     *
     * @param newestFirst whether to start from {@code before} and go back
     * @param maxBytes what their weights may come to. If the first is heavier, the page is empty and has more
     */
    record Query(
            ChannelSet channels,
            long after,
            long before,
            boolean newestFirst,
            int limit,
            boolean historyOnly,
            int maxBytes) {
        public Query(ChannelSet channels, long after, int limit, boolean historyOnly, int maxBytes) {
            this(channels, after, Long.MAX_VALUE, false, limit, historyOnly, maxBytes);
        }

        public Query(ChannelSet channels, long after, int limit, boolean historyOnly) {
            this(channels, after, limit, historyOnly, MAX_PAGE_BYTES);
        }

        /** What is left of its range once a read has come as far as {@code timetoken}. */
        public Query past(long timetoken) {
            return new Query(
                    channels,
                    newestFirst ? after : timetoken,
                    newestFirst ? timetoken : before,
                    newestFirst,
                    limit,
                    historyOnly,
                    maxBytes);
        }

        public Query within(int count, int bytes) {
            return new Query(channels, after, before, newestFirst, count, historyOnly, bytes);
        }
    }

    /**
     * Entries, in the order that was asked for, and whether there were more than these.
     *
     * @param lostUpTo 0, unless a message of these channels' history that came after the cursor has expired, been evicted
     *     or been lost. Then it is the newest such timetoken, or a later one. A cursor of 0 asks
     *     for whatever is kept, and has lost nothing
     */
    record Page(List<Entry> entries, boolean hasMore, long lostUpTo) {

        public long weight() {
            return entries.stream().mapToLong(entry -> entry.message().weight()).sum();
        }

        public boolean hasGap() {
            return lostUpTo > 0;
        }
    }
}
