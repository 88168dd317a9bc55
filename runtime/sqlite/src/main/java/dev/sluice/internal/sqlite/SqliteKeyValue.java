package dev.sluice.internal.sqlite;

import dev.sluice.api.Json;
import dev.sluice.api.port.State;
import dev.sluice.internal.store.Counters;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.ValueStore;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Reads go through the writer as well, which is what keeps calls in order. */
final class SqliteKeyValue implements ValueStore {
    private static final String IN_RANGE = " WHERE key >= max(?1, ?2) AND key != ?2 AND key < " + Sql.pastPrefix("?1")
            + " AND coalesce(expires_at > ?3, true) ORDER BY key LIMIT ?4";

    private final Transactions writer;
    private final DiskSpace disk;
    private final InstantSource clock;

    SqliteKeyValue(Transactions writer, DiskSpace disk, InstantSource clock) {
        this.writer = writer;
        this.disk = disk;
        this.clock = clock;
    }

    @Override
    public CompletableFuture<Optional<Json>> get(String key) {
        return writer.submit(sql -> read(sql, key));
    }

    private Optional<Json> read(Sql sql, String key) throws SQLException {
        return sql.first(
                row -> Sql.json(row, 1),
                "SELECT value FROM kv_values WHERE key = ? AND expires_at > ?",
                key,
                clock.millis());
    }

    @Override
    public CompletableFuture<Void> set(String key, Json value, Duration timeToLive) {
        return writer.submit(sql -> write(sql, key, value, timeToLive)).thenAccept(_ -> {});
    }

    @Override
    public CompletableFuture<Void> remove(String key) {
        return writer.submit(sql -> write(sql, key, null, Duration.ZERO)).thenAccept(_ -> {});
    }

    @Override
    public CompletableFuture<Boolean> setIfAbsent(String key, Json value, Duration timeToLive) {
        return compareAndSet(key, null, value, timeToLive);
    }

    @Override
    public CompletableFuture<Boolean> compareAndSet(
            String key, @Nullable Json expected, @Nullable Json value, Duration timeToLive) {
        return writer.submit(
                sql -> read(sql, key).equals(Optional.ofNullable(expected)) && write(sql, key, value, timeToLive));
    }

    private boolean write(Sql sql, String key, @Nullable Json value, Duration timeToLive) throws SQLException {
        if (value == null) {
            sql.update("DELETE FROM kv_values WHERE key = ?", key);
            return true;
        }
        disk.admit(sql, (long) key.length() + value.bytes().length, Space.Writer.FUNCTION);
        sql.update(
                "INSERT INTO kv_values VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET expires_at = ?2, value = ?3",
                key,
                clock.millis() + timeToLive.toMillis(),
                value.bytes());
        return true;
    }

    @Override
    public CompletableFuture<State.Listing> list(String prefix, String after, int limit) {
        return writer.submit(sql -> {
            List<State.Entry> entries = new ArrayList<>();
            try (ResultSet rows = sql.query(
                    "SELECT key, value FROM kv_values" + IN_RANGE, prefix, after, clock.millis(), limit + 1L)) {
                for (long bytes = 0;
                        rows.next();
                        bytes += entries.getLast().value().bytes().length) {
                    if (entries.size() == limit || bytes >= MessageLog.MAX_PAGE_BYTES) {
                        return new State.Listing(entries, true);
                    }
                    entries.add(new State.Entry(rows.getString(1), Sql.json(rows, 2)));
                }
            }
            return new State.Listing(entries, false);
        });
    }

    @Override
    public CompletableFuture<List<String>> keys(String prefix, String after, int limit) {
        return keysOf("kv_values", prefix, after, limit);
    }

    @Override
    public CompletableFuture<List<String>> counterKeys(String prefix, String after, int limit) {
        return keysOf("kv_counters", prefix, after, limit);
    }

    private CompletableFuture<List<String>> keysOf(String table, String prefix, String after, int limit) {
        return writer.submit(sql -> sql.list(
                row -> row.getString(1), "SELECT key FROM " + table + IN_RANGE, prefix, after, clock.millis(), limit));
    }

    @Override
    public CompletableFuture<Double> counter(String key) {
        return writer.submit(sql -> readCounter(sql, key).orElse(0.0));
    }

    @Override
    public CompletableFuture<Double> increment(String key, double step, @Nullable Duration timeToLive) {
        return writer.submit(sql -> {
            Optional<Double> old = readCounter(sql, key);
            double sum = Counters.add(old.orElse(0.0), step);
            if (old.isPresent()) {
                sql.update("UPDATE kv_counters SET value = ? WHERE key = ?", sum, key);
            } else {
                disk.admit(sql, key.length(), Space.Writer.FUNCTION);
                sql.update(
                        "INSERT OR REPLACE INTO kv_counters VALUES (?, ?, ?)",
                        key,
                        sum,
                        timeToLive == null ? null : clock.millis() + timeToLive.toMillis());
            }
            return sum;
        });
    }

    @Override
    public CompletableFuture<Void> removeCounter(String key) {
        return writer.update("DELETE FROM kv_counters WHERE key = ?", key);
    }

    @Override
    public CompletableFuture<Optional<Instant>> expiry(String key) {
        return expiryIn("kv_values", key);
    }

    @Override
    public CompletableFuture<Optional<Instant>> counterExpiry(String key) {
        return expiryIn("kv_counters", key);
    }

    private CompletableFuture<Optional<Instant>> expiryIn(String table, String key) {
        return writer.submit(sql -> sql.first(
                row -> Instant.ofEpochMilli(row.getLong(1)),
                "SELECT expires_at FROM " + table + " WHERE key = ? AND expires_at > ?",
                key,
                clock.millis()));
    }

    private Optional<Double> readCounter(Sql sql, String key) throws SQLException {
        return sql.first(
                row -> row.getDouble(1),
                "SELECT value FROM kv_counters WHERE key = ? AND coalesce(expires_at > ?, true)",
                key,
                clock.millis());
    }

    /** Deletes up to {@code limit} expired values and counters, and returns how many. */
    int sweep(Sql sql, int limit) throws SQLException {
        long now = clock.millis();
        int values = sql.update(
                "DELETE FROM kv_values WHERE rowid IN (SELECT rowid FROM kv_values WHERE expires_at <= ? LIMIT ?)",
                now,
                limit);
        return values
                + sql.update(
                        "DELETE FROM kv_counters WHERE key IN (SELECT key FROM kv_counters WHERE expires_at <= ? LIMIT ?)",
                        now,
                        limit - values);
    }
}
