package dev.sluice.internal.concurrent;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * Runs the asynchronous steps of each key one after another. Changes to a row then apply in the order they were asked
 * for, and a compare-and-set can lose only to another node. It holds no more than its callers are waiting for.
 */
public final class KeyedSequencer {
    private final Map<String, CompletableFuture<Void>> lastInLine = new ConcurrentHashMap<>();

    public CompletableFuture<Void> run(String key, Supplier<CompletableFuture<Void>> step) {
        CompletableFuture<Void> start = new CompletableFuture<>();
        CompletableFuture<Void> done = start.thenCompose(_ -> step.get());
        CompletableFuture<Void> ahead = lastInLine.put(key, done);
        if (ahead == null) {
            start.complete(null);
        } else {
            // On another stack, or a long line of steps that finish at once would overflow this one.
            var _ = ahead.whenCompleteAsync((_, _) -> start.complete(null));
        }
        var _ = done.whenComplete((_, _) -> lastInLine.remove(key, done));
        // A caller that cancels must not let the next step start early.
        return done.copy();
    }
}
