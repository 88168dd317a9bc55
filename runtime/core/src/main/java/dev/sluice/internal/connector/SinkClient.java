package dev.sluice.internal.connector;

import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A running sink. The core keeps its place, its retries and its dead letters. */
public interface SinkClient extends AutoCloseable {
    /** The most records that it takes in a batch. The core also keeps a batch to a few megabytes. */
    int maxBatch();

    /**
     * Sends records in order, as many at once as keeps that order, and says what came of each. It is called on a virtual
     * thread, where it may block briefly, and never before the last call's result has completed. Any thread may complete
     * the result, and must within about a minute, whether or not the broker can be reached.
     *
     * <p>The core waits, with backoff, and then sends again from the first {@link SendResult.Retry} on, whatever came of
     * those after it. So the list may end there. A result that fails counts as a retry of the whole batch.
     */
    CompletableFuture<List<SendResult>> send(List<SinkRecord> batch);

    /** Disconnects within a few seconds. A batch may be under way: its result is ignored, and it is sent again. */
    @Override
    void close();
}
