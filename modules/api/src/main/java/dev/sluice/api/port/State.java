package dev.sluice.api.port;

import dev.sluice.api.Json;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What {@link KeyValue} lacks for keeping state: atomic changes, ranges of keys, and counters that end. */
public interface State {
    record Entry(String key, Json value) {}

    record Listing(List<Entry> entries, boolean hasMore) {}

    /** An update that has begun, with the value that it is to change. */
    record Update(long id, Optional<Json> value) {}

    /** Says whether it stored the value. */
    CompletableFuture<Boolean> setIfAbsent(String key, Json value, Duration timeToLive);

    /**
     * Up to {@code limit} values whose keys begin with {@code prefix} and come after {@code after}, in code point order.
     * Large values come fewer at a time.
     */
    CompletableFuture<Listing> list(String prefix, String after, int limit);

    /** Reads a value in order to change it. Updates of one key take turns, so finish or abandon it promptly. */
    CompletableFuture<Update> beginUpdate(String key);

    /**
     * Stores the value, or with none removes the key, and gives nothing. If the key has changed meanwhile, it stores
     * nothing and gives the update again with what the key now holds.
     */
    CompletableFuture<Optional<Update>> finishUpdate(long id, Optional<Json> value, Duration timeToLive);

    void abandonUpdate(long id);

    /** As {@link KeyValue#increment}. If this creates the counter, it expires after {@code timeToLive}. */
    CompletableFuture<Double> increment(String key, double step, Duration timeToLive);

    CompletableFuture<Void> removeCounter(String key);
}
