package dev.sluice.internal.store;

import dev.sluice.api.Json;
import dev.sluice.api.port.KeyValue;
import dev.sluice.api.port.State;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A backend's values and counters. */
public interface ValueStore extends KeyValue {
    CompletableFuture<Boolean> setIfAbsent(String key, Json value, Duration timeToLive);

    /**
     * Writes only if the key holds exactly {@code expected}, and says whether it did. Null stands for no value. A shared
     * backend may also say no for a moment, so that a node that keeps losing gets its turn.
     */
    CompletableFuture<Boolean> compareAndSet(
            String key, @Nullable Json expected, @Nullable Json value, Duration timeToLive);

    /** It ends early once the values come to {@link MessageLog#MAX_PAGE_BYTES}. */
    CompletableFuture<State.Listing> list(String prefix, String after, int limit);

    CompletableFuture<List<String>> keys(String prefix, String after, int limit);

    /** If this creates the counter, it expires after {@code timeToLive}, or with none never. */
    CompletableFuture<Double> increment(String key, double step, @Nullable Duration timeToLive);

    CompletableFuture<Void> removeCounter(String key);

    CompletableFuture<List<String>> counterKeys(String prefix, String after, int limit);

    /** Empty if there is no such value. */
    CompletableFuture<Optional<Instant>> expiry(String key);

    /** Empty if there is no such counter, or it never expires. */
    CompletableFuture<Optional<Instant>> counterExpiry(String key);

    @Override
    default CompletableFuture<List<String>> keys(String after, int limit) {
        return keys("", after, limit);
    }

    @Override
    default CompletableFuture<Double> increment(String key, double step) {
        return increment(key, step, null);
    }

    @Override
    default CompletableFuture<List<String>> counterKeys(String after, int limit) {
        return counterKeys("", after, limit);
    }
}
