package dev.sluice.internal.store;

import dev.sluice.api.Json;
import dev.sluice.internal.concurrent.KeyedSequencer;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Gatherers;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a copy in memory current with a table that other nodes may change too. All work on one key, the mirror's own
 * and its owner's, is done in order, so an older row never replaces a newer one.
 */
public final class TableMirror {
    /** Any thread may call it, but only one at a time for each key. */
    public interface Copy {
        Collection<String> keys();

        /** Null stands for a row that is gone. */
        void set(String key, @Nullable Json row);
    }

    private static final int REREAD_AT_ONCE = 500;

    private final Table table;
    private final Copy copy;
    private final KeyedSequencer sequencer = new KeyedSequencer();
    private final CompletableFuture<Void> loaded = new CompletableFuture<>();

    private TableMirror(Table table, Copy copy) {
        this.table = table;
        this.copy = copy;
    }

    /** Blocks until the table has been read. */
    public static TableMirror load(Table table, Copy copy) {
        TableMirror mirror = new TableMirror(table, copy);
        table.watch(key -> {
            // If this fails, the table is marked out of date, and that reads everything again.
            var _ = mirror.refresh(key);
        });
        table.whenOutOfDate(mirror::refreshAll);
        Rows.forEach(table, row -> copy.set(row.key(), row.value())).join();
        mirror.loaded.complete(null);
        return mirror;
    }

    /** Runs a step once all earlier work on the key has ended. */
    public CompletableFuture<Void> inOrder(String key, Supplier<CompletableFuture<Void>> step) {
        return sequencer.run(key, step);
    }

    /** For a step to call: reads the row into the copy. */
    public CompletableFuture<Void> reread(String key) {
        return table.get(key).thenAccept(row -> copy.set(key, row.orElse(null)));
    }

    /** A notice that comes during the first listing waits for its end. */
    private CompletableFuture<Void> refresh(String key) {
        return inOrder(key, () -> loaded.thenCompose(_ -> reread(key)));
    }

    private CompletableFuture<Void> refreshAll() {
        Set<String> keys = new HashSet<>(copy.keys());
        return Rows.forEach(table, row -> keys.add(row.key())).thenCompose(_ -> {
            CompletableFuture<Void> done = CompletableFuture.allOf();
            for (List<String> some :
                    keys.stream().gather(Gatherers.windowFixed(REREAD_AT_ONCE)).toList()) {
                done = done.thenCompose(_ ->
                        CompletableFuture.allOf(some.stream().map(this::refresh).toArray(CompletableFuture<?>[]::new)));
            }
            return done;
        });
    }
}
