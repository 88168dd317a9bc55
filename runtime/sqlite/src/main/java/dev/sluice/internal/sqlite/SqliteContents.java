package dev.sluice.internal.sqlite;

import dev.sluice.api.Json;
import dev.sluice.internal.pipeline.StoredEvent;
import dev.sluice.internal.store.Contents;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.StoreException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and writes every table as {@link Item}s. */
final class SqliteContents implements Contents {
    private static final String JOB = "SELECT id, function, message, context, failures, due_at, error FROM jobs";

    private final Transactions writer;
    private final SqliteLog log;

    SqliteContents(Transactions writer, SqliteLog log) {
        this.writer = writer;
        this.log = log;
    }

    @Override
    public boolean isEmpty() {
        String anyRow = Stream.of("messages", "expiries", "kv_values", "kv_counters", "records", "jobs")
                .map(table -> "EXISTS (SELECT 1 FROM " + table + ")")
                .collect(Collectors.joining(" OR ", "SELECT ", ""));
        return StoreException.await(writer.submit(sql -> sql.number(anyRow))) == 0;
    }

    /** In one transaction, which holds up all other work. */
    @Override
    public void forEach(Consumer<Item> action) {
        Optional<RuntimeException> failure = StoreException.await(writer.submit(sql -> {
            try {
                readAll(sql, action);
                return Optional.empty();
            } catch (RuntimeException ofTheAction) {
                return Optional.of(ofTheAction);
            }
        }));
        if (failure.isPresent()) {
            throw failure.get();
        }
    }

    private static void readAll(Sql sql, Consumer<Item> action) throws SQLException {
        record Kind(String select, Sql.Row<Item> reader) {}
        for (Kind kind : List.of(
                new Kind(
                        "SELECT timetoken, kind, channel, body, meta, publisher, in_history, expires_at FROM messages ORDER BY timetoken",
                        row -> new Item.Logged(SqliteLog.entry(row), row.getLong(8))),
                new Kind(
                        "SELECT channel, timetoken FROM expiries ORDER BY timetoken",
                        row -> new Item.Gap(row.getString(1), row.getLong(2))),
                new Kind(
                        "SELECT key, value, expires_at FROM kv_values ORDER BY key",
                        row -> new Item.Value(row.getString(1), Json.trusted(row.getBytes(2)), row.getLong(3))),
                new Kind(
                        "SELECT key, value FROM kv_counters ORDER BY key",
                        row -> new Item.Counter(row.getString(1), row.getDouble(2))),
                new Kind(
                        "SELECT name, key, value FROM records ORDER BY name, key",
                        row -> new Item.Row(row.getString(1), row.getString(2), Json.trusted(row.getBytes(3)))),
                new Kind(
                        JOB + " WHERE state != 'dead' ORDER BY id",
                        row -> new Item.Waiting(SqliteJobs.job(row), row.getLong(6))),
                new Kind(JOB + " WHERE state = 'dead' ORDER BY id", row -> new Item.Buried(deadLetter(row))))) {
            try (ResultSet rows = sql.query(kind.select())) {
                while (rows.next()) {
                    action.accept(kind.reader().read(rows));
                }
            }
        }
        action.accept(new Item.Clock(SqliteLog.lastTimetoken(sql), sql.number("SELECT forgotten_up_to FROM clock")));
    }

    @Override
    public void add(List<Item> items) {
        StoreException.await(writer.submit(sql -> {
            for (Item item : items) {
                insert(sql, item);
            }
            return true;
        }));
    }

    private void insert(Sql sql, Item item) throws SQLException {
        switch (item) {
            case Item.Logged(Entry entry, long expiresAt) -> SqliteLog.insertRow(sql, entry, expiresAt);
            case Item.Gap(String channel, long timetoken) ->
                sql.update(
                        "INSERT INTO expiries VALUES (?, ?) ON CONFLICT DO UPDATE SET timetoken = max(timetoken, excluded.timetoken)",
                        channel,
                        timetoken);
            case Item.Value(String key, Json value, long expiresAt) ->
                sql.update("INSERT OR REPLACE INTO kv_values VALUES (?, ?, ?)", key, expiresAt, value.bytes());
            case Item.Counter(String key, double value) ->
                sql.update("INSERT OR REPLACE INTO kv_counters VALUES (?, ?)", key, value);
            case Item.Row(String table, String key, Json value) ->
                sql.update("INSERT OR REPLACE INTO records VALUES (?, ?, ?)", table, key, value.bytes());
            case Item.Waiting(Jobs.Job job, long dueAt) -> insertJob(sql, job, dueAt, null);
            case Item.Buried(Jobs.DeadLetter letter) ->
                insertJob(sql, letter.job(), letter.buriedAt().toEpochMilli(), letter.error());
            case Item.Clock(long lastTimetoken, long forgottenUpTo) -> {
                log.raiseClock(sql, lastTimetoken);
                sql.update("UPDATE clock SET forgotten_up_to = max(forgotten_up_to, ?)", forgottenUpTo);
            }
        }
    }

    /** A job that is still alive has an empty error. */
    private static Jobs.DeadLetter deadLetter(ResultSet row) throws SQLException {
        String error = Objects.requireNonNullElse(row.getString(7), "");
        return new Jobs.DeadLetter(SqliteJobs.job(row), error, Instant.ofEpochMilli(row.getLong(6)));
    }

    /** Takes out of a copy of the database the tokens that an earlier release stored with its jobs. */
    static void removeTokens(Sql sql) throws SQLException {
        List<Long> ids = sql.list(
                row -> row.getLong(1),
                "SELECT id FROM jobs WHERE instr(context, '\"auth\"') OR instr(context, '\"signature\"')");
        if (ids.isEmpty()) {
            return;
        }
        sql.script("BEGIN");
        for (long id : ids) {
            Jobs.DeadLetter letter = sql.first(SqliteContents::deadLetter, JOB + " WHERE id = ?", id)
                    .orElseThrow();
            Jobs.DeadLetter bare = StoredEvent.withoutToken(letter);
            sql.update(
                    "UPDATE jobs SET context = ?, error = iif(state = 'dead', ?, NULL) WHERE id = ?",
                    bare.job().task().context().bytes(),
                    bare.error(),
                    id);
        }
        // The old text is still in the file's free space.
        sql.script("COMMIT; VACUUM");
    }

    private static void insertJob(Sql sql, Jobs.Job job, long dueAt, @Nullable String error) throws SQLException {
        sql.update(
                "INSERT OR REPLACE INTO jobs VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                job.id(),
                job.task().function(),
                error == null ? "waiting" : "dead",
                dueAt,
                job.failures(),
                error,
                job.task().context().bytes(),
                job.task().message().bytes());
    }
}
