package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.State;
import dev.sluice.internal.store.ValueStore;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The state port of one run. It gives up the run's unfinished updates when it is closed. */
final class FunctionState implements State, AutoCloseable {
    private static final int MAX_LISTED = 1000;

    private final ValueStore values;
    private final Updates updates;
    private final Runnable onStoreFailure;

    // Guarded by this.
    private final Map<Long, Updates.Turn> unfinished = new LinkedHashMap<>(2);
    private long lastId;
    private boolean closed;

    FunctionState(ValueStore values, Updates updates, Runnable onStoreFailure) {
        this.onStoreFailure = onStoreFailure;
        this.values = values;
        this.updates = updates;
    }

    @Override
    public CompletableFuture<Boolean> setIfAbsent(String key, Json value, Duration timeToLive) {
        return FunctionValues.notingFailure(values.setIfAbsent(key, value, timeToLive), onStoreFailure);
    }

    @Override
    public CompletableFuture<Listing> list(String prefix, String after, int limit) {
        return FunctionValues.notingFailure(
                values.list(prefix, after, Math.clamp(limit, 1, MAX_LISTED)), onStoreFailure);
    }

    @Override
    public CompletableFuture<Update> beginUpdate(String key) {
        Updates.Turn turn = updates.begin(key);
        long id = keep(turn);
        if (id == 0) {
            turn.abandon();
            return failedFuture(new ModuleException("the invocation has ended"));
        }
        return abandonedOnFailure(
                id,
                FunctionValues.notingFailure(turn.value(), onStoreFailure).thenApply(value -> new Update(id, value)));
    }

    /** Gives 0 once it is closed. */
    private synchronized long keep(Updates.Turn turn) {
        if (closed) {
            return 0;
        }
        unfinished.put(++lastId, turn);
        return lastId;
    }

    @Override
    public CompletableFuture<Optional<Update>> finishUpdate(long id, Optional<Json> value, Duration timeToLive) {
        Updates.Turn turn = find(id);
        if (turn == null) {
            return failedFuture(new ModuleException("that update has ended"));
        }
        return abandonedOnFailure(
                id,
                FunctionValues.notingFailure(turn.finish(value, timeToLive), onStoreFailure)
                        .thenApply(again -> {
                            if (again.isEmpty()) {
                                take(id);
                            }
                            return again.map(current -> new Update(id, current));
                        }));
    }

    /** On another stack: while the store is down, a whole line of updates fails at once. */
    private <T> CompletableFuture<T> abandonedOnFailure(long id, CompletableFuture<T> step) {
        return step.whenComplete((_, failure) -> {
            if (failure != null) {
                var _ = CompletableFuture.runAsync(() -> abandonUpdate(id));
            }
        });
    }

    @Override
    public void abandonUpdate(long id) {
        Updates.Turn turn = take(id);
        if (turn != null) {
            turn.abandon();
        }
    }

    private synchronized Updates.@Nullable Turn find(long id) {
        return unfinished.get(id);
    }

    private synchronized Updates.@Nullable Turn take(long id) {
        return unfinished.remove(id);
    }

    @Override
    public CompletableFuture<Double> increment(String key, double step, Duration timeToLive) {
        return FunctionValues.notingFailure(values.increment(key, step, timeToLive), onStoreFailure);
    }

    @Override
    public CompletableFuture<Void> removeCounter(String key) {
        return FunctionValues.notingFailure(values.removeCounter(key), onStoreFailure);
    }

    /** The newest go first, so that no turn passes to another that is about to go. */
    @Override
    public void close() {
        List<Updates.Turn> left;
        synchronized (this) {
            closed = true;
            left = List.copyOf(unfinished.values());
            unfinished.clear();
        }
        left.reversed().forEach(Updates.Turn::abandon);
    }
}
