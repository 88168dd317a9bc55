package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.Json;
import dev.sluice.internal.store.ValueStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Atomic updates of values. Each reads a value, has a script change it, and writes by compare-and-set, which alone makes it
 * safe. So that a thousand at once do not all lose and try again, those of one key on this node take turns, and each hands
 * what it wrote to the next. They can then lose only to a plain write, or to another node.
 */
public final class Updates {
    /** One update, from its beginning until it has stored or been given up. */
    final class Turn {
        private final String key;
        private final CompletableFuture<Optional<Json>> first = new CompletableFuture<>();

        /** What the script was last given. */
        private volatile Optional<Json> seen = Optional.empty();

        /** Whether the script has the next move. */
        private volatile boolean withScript;

        private boolean wasSlow; // Guarded by Updates.this.

        private Turn(String key) {
            this.key = key;
        }

        /** The value to change, once it is this update's turn. */
        CompletableFuture<Optional<Json>> value() {
            return first;
        }

        /** Gives nothing if it stored, or else the value to try again with. */
        CompletableFuture<Optional<Optional<Json>>> finish(Optional<Json> value, Duration timeToLive) {
            withScript = false;
            return values.compareAndSet(key, seen.orElse(null), value.orElse(null), timeToLive)
                    .thenCompose(stored -> {
                        if (stored) {
                            leave(this, completedFuture(value));
                            return completedFuture(Optional.<Optional<Json>>empty());
                        }
                        retries.increment();
                        return values.get(key).thenApply(this::give).thenApply(Optional::of);
                    });
        }

        void abandon() {
            leave(this, null);
        }

        private void start(@Nullable CompletableFuture<Optional<Json>> known) {
            var _ = (known != null ? known : values.get(key)).whenComplete((value, failure) -> {
                if (failure == null) {
                    first.complete(give(value));
                } else {
                    first.completeExceptionally(failure);
                }
            });
        }

        private Optional<Json> give(Optional<Json> value) {
            seen = value;
            withScript = true;
            return value;
        }
    }

    private final ValueStore values;
    private final LongAdder retries = new LongAdder();

    /** By key; the first of each has the turn. Guarded by this. */
    private final Map<String, SequencedSet<Turn>> lines = new HashMap<>();

    Updates(ValueStore values) {
        this.values = values;
    }

    /** Unless it stores, the caller must abandon it, whatever happens. */
    Turn begin(String key) {
        Turn turn = new Turn(key);
        boolean isFirst;
        synchronized (this) {
            SequencedSet<Turn> line = lines.computeIfAbsent(key, _ -> LinkedHashSet.newLinkedHashSet(1));
            line.add(turn);
            isFirst = line.size() == 1;
        }
        if (isFirst) {
            turn.start(null);
        }
        return turn;
    }

    private void leave(Turn turn, @Nullable CompletableFuture<Optional<Json>> written) {
        Turn next = null;
        synchronized (this) {
            SequencedSet<Turn> line = lines.get(turn.key);
            if (line == null) {
                return;
            }
            boolean hadTurn = line.getFirst().equals(turn);
            line.remove(turn);
            if (line.isEmpty()) {
                lines.remove(turn.key);
            } else if (hadTurn) {
                next = line.getFirst();
            }
        }
        if (next != null) {
            next.start(written);
        }
    }

    /** To be called about once a second. An update whose script is held up loses its turn, and takes its chance. */
    public void passOverSlowOnes() {
        List<Turn> slow = new ArrayList<>();
        synchronized (this) {
            for (SequencedSet<Turn> line : lines.values()) {
                Turn turn = line.getFirst();
                if (turn.wasSlow && turn.withScript) {
                    slow.add(turn);
                }
                turn.wasSlow = turn.withScript;
            }
        }
        slow.forEach(Turn::abandon);
    }

    /** How many times an update has had to try again. */
    public long retries() {
        return retries.sum();
    }
}
