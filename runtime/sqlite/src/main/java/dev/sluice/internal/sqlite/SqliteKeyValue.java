package dev.sluice.internal.sqlite;

import dev.sluice.api.Json;
import dev.sluice.api.port.KeyValue;
import dev.sluice.internal.store.Counters;
import java.sql.SQLException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Reads go through the writer as well, which is what keeps calls in order. */
final class SqliteKeyValue implements KeyValue {
    private final Transactions writer;
    private final InstantSource clock;

    SqliteKeyValue(Transactions writer, InstantSource clock) {
        this.writer = writer;
        this.clock = clock;
    }

    @Override
    public CompletableFuture<Optional<Json>> get(String key) {
        return writer.submit(sql -> sql.first(
                row -> Json.trusted(row.getBytes(1)),
                "SELECT value FROM kv_values WHERE key = ? AND expires_at > ?",
                key,
                clock.millis()));
    }

    @Override
    public CompletableFuture<Void> set(String key, Json value, Duration timeToLive) {
        return writer.update(
                "INSERT INTO kv_values VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET expires_at = ?2, value = ?3",
                key,
                clock.millis() + timeToLive.toMillis(),
                value.bytes());
    }

    @Override
    public CompletableFuture<Void> remove(String key) {
        return writer.update("DELETE FROM kv_values WHERE key = ?", key);
    }

    @Override
    public CompletableFuture<List<String>> keys(String after, int limit) {
        return writer.submit(sql -> sql.list(
                row -> row.getString(1),
                "SELECT key FROM kv_values WHERE key > ? AND +expires_at > ? ORDER BY key LIMIT ?",
                after,
                clock.millis(),
                limit));
    }

    @Override
    public CompletableFuture<Double> counter(String key) {
        return writer.submit(sql -> readCounter(sql, key));
    }

    @Override
    public CompletableFuture<Double> increment(String key, double step) {
        return writer.submit(sql -> {
            double sum = Counters.add(readCounter(sql, key), step);
            sql.update("INSERT OR REPLACE INTO kv_counters VALUES (?, ?)", key, sum);
            return sum;
        });
    }

    @Override
    public CompletableFuture<List<String>> counterKeys(String after, int limit) {
        return writer.submit(sql -> sql.list(
                row -> row.getString(1),
                "SELECT key FROM kv_counters WHERE key > ? ORDER BY key LIMIT ?",
                after,
                limit));
    }

    /** Deletes up to {@code limit} expired values, and returns how many. */
    int sweep(Sql sql, int limit) throws SQLException {
        return sql.update(
                "DELETE FROM kv_values WHERE rowid IN (SELECT rowid FROM kv_values WHERE expires_at <= ? LIMIT ?)",
                clock.millis(),
                limit);
    }

    private static double readCounter(Sql sql, String key) throws SQLException {
        return sql.first(row -> row.getDouble(1), "SELECT value FROM kv_counters WHERE key = ?", key)
                .orElse(0.0);
    }
}
