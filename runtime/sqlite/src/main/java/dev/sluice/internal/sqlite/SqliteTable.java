package dev.sluice.internal.sqlite;

import dev.sluice.api.Json;
import dev.sluice.internal.store.Table;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The rows of {@code records} that carry one table's name. */
final class SqliteTable implements Table {

    private final Transactions writer;
    private final String name;
    private final List<Consumer<String>> watchers = new CopyOnWriteArrayList<>();

    SqliteTable(Transactions writer, String name) {
        this.writer = writer;
        this.name = name;
    }

    @Override
    public CompletableFuture<Optional<Json>> get(String key) {
        return writer.submit(sql -> read(sql, key));
    }

    @Override
    public CompletableFuture<Optional<Json>> put(String key, Json value) {
        return swap(key, value);
    }

    @Override
    public CompletableFuture<Optional<Json>> remove(String key) {
        return swap(key, null);
    }

    private CompletableFuture<Optional<Json>> swap(String key, @Nullable Json value) {
        return writer.submit(sql -> {
            Optional<Json> previous = read(sql, key);
            write(sql, key, value);
            return previous;
        });
    }

    @Override
    public CompletableFuture<Boolean> compareAndSet(String key, @Nullable Json expected, @Nullable Json value) {
        return writer.submit(sql -> {
            boolean matches = read(sql, key).equals(Optional.ofNullable(expected));
            if (matches) {
                write(sql, key, value);
            }
            return matches;
        });
    }

    @Override
    public CompletableFuture<List<Row>> list(String prefix, String after, int limit) {
        return writer.submit(sql -> sql.list(
                row -> new Row(row.getString(1), Sql.json(row, 2)),
                "SELECT key, value FROM records WHERE name = ?1 AND key >= max(?2, ?3) AND key != ?3 AND key < "
                        + Sql.pastPrefix("?2") + " ORDER BY key LIMIT ?4",
                name,
                prefix,
                after,
                limit));
    }

    @Override
    public void watch(Consumer<String> watcher) {
        watchers.add(watcher);
    }

    Optional<Json> read(Sql sql, String key) throws SQLException {
        return sql.first(row -> Sql.json(row, 1), "SELECT value FROM records WHERE name = ? AND key = ?", name, key);
    }

    void write(Sql sql, String key, @Nullable Json value) throws SQLException {
        int changed = value == null
                ? sql.update("DELETE FROM records WHERE name = ? AND key = ?", name, key)
                : sql.update("INSERT OR REPLACE INTO records VALUES (?, ?, ?)", name, key, value.bytes());
        if (changed > 0) {
            writer.afterCommit(() -> watchers.forEach(watcher -> watcher.accept(key)));
        }
    }
}
