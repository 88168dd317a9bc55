package dev.sluice.internal.session;

import dev.sluice.internal.channels.Delivery;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;

/** What carries a {@link Feed} to its subscriber. It is called only on the feed's executor. */
public interface Transport {
    enum Kind {
        WEBSOCKET,
        SSE,
        LONG_POLL,
        EMBEDDED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    /** Unlike the rest, any thread may ask this. */
    Kind kind();

    /** All that comes after {@code cursor} will be sent. */
    default void opened(long cursor) {}

    /** Takes the next messages, in order. No more come until the result completes, which says that it holds them no longer. */
    CompletableFuture<?> send(List<Delivery> deliveries);

    /** The filter has let nothing through up to {@code cursor}. */
    default void skipped(long cursor) {}

    /** Retention has taken messages that came after {@code cursor}. What is left follows. */
    default void missed(long cursor) {}

    /** A feed that was given an end has reached it. */
    default void completed() {}

    /** The feed has ended for a reason that the subscriber can be told. */
    void failed(Throwable reason);

    /** The subscriber is too slow, or the store has failed. It must be sent away, so that it resumes from its cursor. */
    void abort();
}
