package dev.sluice.internal.store;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Gatherers;

/** Walks a whole table, a page at a time. */
public final class Rows {
    private static final int PAGE_SIZE = 500;

    private Rows() {}

    public static CompletableFuture<Void> forEach(Table table, Consumer<Table.Row> action) {
        return forEachAfter("", table, action);
    }

    /** Runs {@code reread} for each key that is in the table or in {@code known}, a page of them at a time. */
    public static CompletableFuture<Void> revisit(
            Table table, Collection<String> known, Function<String, CompletableFuture<?>> reread) {
        Set<String> keys = new HashSet<>(known);
        return forEach(table, row -> keys.add(row.key())).thenCompose(_ -> {
            CompletableFuture<Void> done = CompletableFuture.allOf();
            for (List<String> page :
                    keys.stream().gather(Gatherers.windowFixed(PAGE_SIZE)).toList()) {
                done = done.thenCompose(
                        _ -> CompletableFuture.allOf(page.stream().map(reread).toArray(CompletableFuture<?>[]::new)));
            }
            return done;
        });
    }

    private static CompletableFuture<Void> forEachAfter(String key, Table table, Consumer<Table.Row> action) {
        return table.list("", key, PAGE_SIZE).thenCompose(rows -> {
            rows.forEach(action);
            return rows.size() < PAGE_SIZE
                    ? CompletableFuture.allOf()
                    : forEachAfter(rows.getLast().key(), table, action);
        });
    }
}
