package dev.sluice.internal.replay;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.Json;
import dev.sluice.api.port.State;
import dev.sluice.internal.replay.StartingValues.Shelf;
import dev.sluice.internal.store.ValueStore;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One side's kvstore, which notes what each event found in it and wrote. {@code memory} answers at once. */
final class RecordingStore implements ValueStore {
    private final ValueStore memory;
    private final StoreFiller filler;
    private final Supplier<Observation> current;

    RecordingStore(ValueStore memory, StoreFiller filler, Supplier<Observation> current) {
        this.memory = memory;
        this.filler = filler;
        this.current = current;
        filler.add(memory);
    }

    @Override
    public CompletableFuture<Optional<Json>> get(String key) {
        filler.fill(Shelf.VALUES, key);
        Optional<Json> value = memory.get(key).join();
        current.get().foundValue(key, value);
        return completedFuture(value);
    }

    @Override
    public CompletableFuture<Void> set(String key, Json value, Duration timeToLive) {
        filler.fill(Shelf.VALUES, key);
        return memory.set(key, value, timeToLive).thenRun(() -> current.get().stored(key, value, timeToLive));
    }

    @Override
    public CompletableFuture<Void> remove(String key) {
        return get(key).thenCompose(old -> old.isEmpty()
                ? CompletableFuture.allOf()
                : memory.remove(key).thenRun(() -> current.get().stored(key, null, Duration.ZERO)));
    }

    @Override
    public CompletableFuture<Boolean> setIfAbsent(String key, Json value, Duration timeToLive) {
        return compareAndSet(key, null, value, timeToLive);
    }

    @Override
    public CompletableFuture<Boolean> compareAndSet(
            String key, @Nullable Json expected, @Nullable Json value, Duration timeToLive) {
        get(key).join();
        boolean isStored =
                memory.compareAndSet(key, expected, value, timeToLive).join();
        if (isStored && (expected != null || value != null)) {
            current.get().stored(key, value, timeToLive);
        }
        return completedFuture(isStored);
    }

    @Override
    public CompletableFuture<State.Listing> list(String prefix, String after, int limit) {
        return keys(prefix, after, limit).thenCompose(_ -> memory.list(prefix, after, limit));
    }

    @Override
    public CompletableFuture<List<String>> keys(String prefix, String after, int limit) {
        filler.fill(
                Shelf.VALUES,
                prefix,
                after,
                limit,
                key -> memory.get(key).join().isPresent());
        return memory.keys(prefix, after, limit).thenApply(keys -> {
            keys.forEach(key -> get(key).join());
            return keys;
        });
    }

    @Override
    public CompletableFuture<Double> counter(String key) {
        filler.fill(Shelf.COUNTERS, key);
        double value = memory.counter(key).join();
        current.get().foundCounter(key, value);
        return completedFuture(value);
    }

    @Override
    public CompletableFuture<Double> increment(String key, double step, @Nullable Duration timeToLive) {
        counter(key).join();
        return memory.increment(key, step, timeToLive).thenApply(sum -> {
            current.get().counted(key, step, sum, timeToLive);
            return sum;
        });
    }

    @Override
    public CompletableFuture<Void> removeCounter(String key) {
        counter(key).join();
        return memory.removeCounter(key).thenRun(() -> current.get().removedCounter(key));
    }

    @Override
    public CompletableFuture<List<String>> counterKeys(String prefix, String after, int limit) {
        filler.fill(
                Shelf.COUNTERS,
                prefix,
                after,
                limit,
                key -> memory.counterKeys(key, "", 1).join().contains(key));
        return memory.counterKeys(prefix, after, limit).thenApply(keys -> {
            keys.forEach(key -> counter(key).join());
            return keys;
        });
    }

    @Override
    public CompletableFuture<Optional<Instant>> expiry(String key) {
        return memory.expiry(key);
    }

    @Override
    public CompletableFuture<Optional<Instant>> counterExpiry(String key) {
        return memory.counterExpiry(key);
    }
}
