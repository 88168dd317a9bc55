package dev.sluice.internal.store;

import dev.sluice.api.port.Channels.Span;
import dev.sluice.internal.names.ChannelSet;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The messages of all channels, in one order: that of their timetokens. */
public interface MessageLog {
    /** The most that anyone is given in one read, whatever its limit. */
    int MAX_PAGE_BYTES = 4 << 20;

    /** Gives the message a timetoken later than any before it, and completes with that once it is committed. */
    CompletableFuture<Long> append(StoredMessage message, Duration retention);

    /** The oldest unexpired entries that match. It sees every append that has completed. */
    CompletableFuture<Page> read(Query query);

    /**
     * A cursor for the present: every append that has completed is before it, every later one after it, and a read made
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

    /** Sets who is given each batch of entries, in order, once it is committed. Called once, before any append. */
    void follow(Consumer<List<Entry>> follower);

    /**
     * Sets what runs, before the follower is given more, when entries have expired that it was never given. That takes an
     * outage of a shared backend.
     */
    default void whenFollowerMisses(Runnable action) {}

    /**
     * Up to {@code limit} entries with timetokens greater than {@code after}.
     *
     * @param maxBytes what their weights may come to. If the first is heavier, the page is empty and has more
     */
    record Query(ChannelSet channels, long after, int limit, boolean historyOnly, int maxBytes) {
        public Query(ChannelSet channels, long after, int limit, boolean historyOnly) {
            this(channels, after, limit, historyOnly, MAX_PAGE_BYTES);
        }
    }

    /**
     * Entries, oldest first, and whether there were more than these.
     *
     * @param lostUpTo 0, unless retention has taken a message of these channels' history that came after the cursor. Then
     *     it is the newest such timetoken, or {@code Long.MAX_VALUE} if the backend does not say which. A cursor of 0 asks
     *     for whatever is kept, and has lost nothing
     */
    record Page(List<Entry> entries, boolean hasMore, long lostUpTo) {
        public Page(List<Entry> entries, boolean hasMore, boolean hasGap) {
            this(entries, hasMore, hasGap ? Long.MAX_VALUE : 0);
        }

        public long weight() {
            return entries.stream().mapToLong(entry -> entry.message().weight()).sum();
        }

        public boolean hasGap() {
            return lostUpTo > 0;
        }
    }
}
