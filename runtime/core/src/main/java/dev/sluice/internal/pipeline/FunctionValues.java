package dev.sluice.internal.pipeline;

import dev.sluice.api.Json;
import dev.sluice.api.port.KeyValue;
import dev.sluice.internal.store.StoreFullException;
import dev.sluice.internal.store.ValueStore;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The key-value port of one run. {@code onFull} runs, before the script hears, when the store has no room for a write. */
record FunctionValues(ValueStore values, Runnable onFull) implements KeyValue {
    static <T extends @Nullable Object> CompletableFuture<T> notingFull(CompletableFuture<T> write, Runnable onFull) {
        return write.whenComplete((_, failure) -> {
            if (StoreFullException.isCauseOf(failure)) {
                onFull.run();
            }
        });
    }

    @Override
    public CompletableFuture<Optional<Json>> get(String key) {
        return values.get(key);
    }

    @Override
    public CompletableFuture<Void> set(String key, Json value, Duration timeToLive) {
        return notingFull(values.set(key, value, timeToLive), onFull);
    }

    @Override
    public CompletableFuture<Void> remove(String key) {
        return values.remove(key);
    }

    @Override
    public CompletableFuture<List<String>> keys(String after, int limit) {
        return values.keys(after, limit);
    }

    @Override
    public CompletableFuture<Double> counter(String key) {
        return values.counter(key);
    }

    @Override
    public CompletableFuture<Double> increment(String key, double step) {
        return notingFull(values.increment(key, step), onFull);
    }

    @Override
    public CompletableFuture<List<String>> counterKeys(String after, int limit) {
        return values.counterKeys(after, limit);
    }
}
