package dev.sluice.internal.pipeline;

import dev.sluice.api.Json;
import dev.sluice.api.port.KeyValue;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.ValueStore;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The key-value port of one run. {@code onStoreFailure} runs, before the script hears, when the store fails a call. */
record FunctionValues(ValueStore values, Runnable onStoreFailure) implements KeyValue {
    static <T extends @Nullable Object> CompletableFuture<T> notingFailure(
            CompletableFuture<T> call, Runnable onStoreFailure) {
        return call.whenComplete((_, failure) -> {
            if (StoreException.isBehind(failure)) {
                onStoreFailure.run();
            }
        });
    }

    @Override
    public CompletableFuture<Optional<Json>> get(String key) {
        return notingFailure(values.get(key), onStoreFailure);
    }

    @Override
    public CompletableFuture<Void> set(String key, Json value, Duration timeToLive) {
        return notingFailure(values.set(key, value, timeToLive), onStoreFailure);
    }

    @Override
    public CompletableFuture<Void> remove(String key) {
        return notingFailure(values.remove(key), onStoreFailure);
    }

    @Override
    public CompletableFuture<List<String>> keys(String after, int limit) {
        return notingFailure(values.keys(after, limit), onStoreFailure);
    }

    @Override
    public CompletableFuture<Double> counter(String key) {
        return notingFailure(values.counter(key), onStoreFailure);
    }

    @Override
    public CompletableFuture<Double> increment(String key, double step) {
        return notingFailure(values.increment(key, step), onStoreFailure);
    }

    @Override
    public CompletableFuture<List<String>> counterKeys(String after, int limit) {
        return notingFailure(values.counterKeys(after, limit), onStoreFailure);
    }
}
