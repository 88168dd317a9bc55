package dev.sluice.internal.pipeline;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps messages from overtaking one of their line that has gone to a worker. While none has, nothing waits. */
final class Turns {
    /** For each line that has unfinished work, the end of all of it. */
    private final Map<Object, CompletableFuture<?>> ends = new ConcurrentHashMap<>();

    /** Work that is in no line starts at once. */
    TurnTaker in(@Nullable Object line) {
        return new TurnTaker(line);
    }

    final class TurnTaker {
        private final @Nullable Object line;

        private TurnTaker(@Nullable Object line) {
            this.line = line;
        }

        /** Starts the work once the line's earlier work has ended, well or not. */
        <T> CompletableFuture<T> inTurn(Supplier<CompletableFuture<T>> work) {
            if (line == null) {
                return work.get();
            }
            CompletableFuture<?> earlier = ends.isEmpty() ? null : ends.get(line);
            CompletableFuture<T> result = earlier == null
                    ? work.get()
                    : earlier.handle((_, _) -> line).thenCompose(_ -> work.get());
            if (!result.isDone()) {
                // Another thread may have added work meanwhile, and its next must wait for that too.
                CompletableFuture<?> end = ends.merge(line, result, (a, b) -> CompletableFuture.allOf(a, b));
                var _ = end.whenComplete((_, _) -> ends.remove(line, end));
            }
            return result;
        }
    }
}
