package dev.sluice.internal.connector;

import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;

/**
 * Takes a source's records into the pipeline.
 *
 * <p>Any thread may call it, but one at a time for a lane, and no call blocks. Results complete on the core's threads,
 * or before they are returned, and what follows them must not block.
 */
public interface Intake {
    /**
     * Takes a record, whether or not there is room. Acknowledge it when the result completes: it has then been stored,
     * aborted by a function, kept as a dead letter or found to be a repeat, or with {@code store: false} every sink has
     * sent it. A lane's results complete in the order of the calls. Lanes do not wait for each other.
     *
     * <p>A store that is full or away only delays the result. It fails, by being cancelled, only if the lane is revoked
     * or the source is closing, and then so do all later ones of the lane. Such a record must not be acknowledged.
     */
    CompletableFuture<Void> accept(SourceRecord record);

    /**
     * Whether the records under way are within their bounds, in number and in memory. While it is false, stop taking from
     * the broker, but keep the connection alive. What has been received already, such as the rest of a poll, may still
     * be offered, so keep that to a few megabytes.
     */
    boolean hasRoom();

    /** Completes once {@link #hasRoom} has been true, which may be at once. It never completes after closing. */
    CompletableFuture<Void> whenRoom();

    /**
     * The last position of the lane that was committed here, by any node. Ask when a lane is assigned, and go on after it
     * if the broker's own offset is behind. That only saves work: a record at or before it is never stored again. It is
     * always empty with {@code store: false}, and fails if the store is away.
     */
    CompletableFuture<OptionalLong> position(String lane);

    /**
     * Forgets the lane's position, so that earlier records are stored again: for a log that was truncated, or offsets that
     * an operator has reset. None of the lane's records may be under way. It fails if the store is away.
     */
    CompletableFuture<Void> forget(String lane);

    /** What this source last gave to {@link #remember} under the key, on any node. It fails if the store is away. */
    CompletableFuture<List<String>> recall(String key);

    /** Keeps a few words about the broker's state that the broker cannot be asked for. It fails if the store is away. */
    CompletableFuture<Void> remember(String key, List<String> words);

    /**
     * Gives a lane up, as in a rebalance. Its records that are not yet being committed are cancelled. The result completes
     * when all the lane's results have, which takes as long as the store does, so wait with a limit. The lane may be used
     * again at once.
     */
    CompletableFuture<Void> revoke(String lane);
}
