package dev.sluice.internal.store;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Walks a whole table, a page at a time. */
public final class Rows {
    private static final int PAGE_SIZE = 500;

    private Rows() {}

    public static CompletableFuture<Void> forEach(Table table, Consumer<Table.Row> action) {
        return forEachAfter("", table, action);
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
