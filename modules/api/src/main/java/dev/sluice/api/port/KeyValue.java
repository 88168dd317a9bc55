package dev.sluice.api.port;

import dev.sluice.api.Json;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Values and counters shared by all functions. The two have separate keys. Calls take effect in the order they were
 * made, and a write completes once it is stored.
 */
public interface KeyValue {
    CompletableFuture<Optional<Json>> get(String key);

    CompletableFuture<Void> set(String key, Json value, Duration timeToLive);

    /** Removes a value, if there is one. */
    CompletableFuture<Void> remove(String key);

    /** Up to {@code limit} keys of values that come after {@code after}, in code point order. */
    CompletableFuture<List<String>> keys(String after, int limit);

    /** A counter's value: 0 until it is first stepped. */
    CompletableFuture<Double> counter(String key);

    /** Adds to a counter atomically, and gives the new value. A sum that is not finite fails and changes nothing. */
    CompletableFuture<Double> increment(String key, double step);

    /** Up to {@code limit} keys of counters that come after {@code after}, in code point order. */
    CompletableFuture<List<String>> counterKeys(String after, int limit);
}
