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
        CompletableFuture<Void> gate = new CompletableFuture<>();
        CompletableFuture<Void> turn = gate.thenCompose(_ -> step.get());
        CompletableFuture<Void> ahead = lastInLine.put(key, turn);
        if (ahead == null) {
            gate.complete(null);
        } else {
            // On another stack, or a long line of steps that finish at once would overflow this one.
            var _ = ahead.whenCompleteAsync((_, _) -> gate.complete(null));
        }
        var _ = turn.whenComplete((_, _) -> lastInLine.remove(key, turn));
        // A caller that cancels must not let the next step start early.
        return turn.copy();
    }
}
