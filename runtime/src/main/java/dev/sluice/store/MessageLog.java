package dev.sluice.store;

import dev.sluice.names.ChannelPattern;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The messages of all channels, in one order: that of their timetokens. */
public interface MessageLog {
    /** A read stops early once it holds this much, whatever its limit. */
    int MAX_PAGE_BYTES = 4 << 20;

    /** Gives the message a timetoken later than any before it, and completes with that once it is committed. */
    CompletableFuture<Long> append(Message message, Duration retention);

    /** The oldest unexpired entries that match. It sees every append that has completed. */
    CompletableFuture<Page> read(Query query);

    /** Sets who is given each batch of entries, in order, once it is committed. Called once, before any append. */
    void follow(Consumer<List<Entry>> follower);

    /** Up to {@code limit} entries with timetokens greater than {@code after}. */
    record Query(ChannelPattern channels, long after, int limit, boolean historyOnly) {}

    /** Entries, oldest first, and whether there were more than these. */
    record Page(List<Entry> entries, boolean hasMore) {}
}
