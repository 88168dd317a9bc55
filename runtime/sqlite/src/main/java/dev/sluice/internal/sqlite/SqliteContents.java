package dev.sluice.internal.sqlite;

import dev.sluice.api.Json;
import dev.sluice.internal.pipeline.StoredEvent;
import dev.sluice.internal.store.Contents;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoreFullException;
import dev.sluice.internal.store.Window;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and writes every table as {@link Item}s. */
final class SqliteContents implements Contents {

    private final Transactions writer;
    private final DiskSpace disk;
    private final SqliteLog log;

    SqliteContents(Transactions writer, DiskSpace disk, SqliteLog log) {
        this.disk = disk;
        this.writer = writer;
        this.log = log;
    }

    @Override
    public boolean isEmpty() {
        String anyRow = Stream.of(
                        "messages", "expiries", "kv_values", "kv_counters", "records", "jobs", "idempotency_keys")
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
                        row -> new Item.Value(row.getString(1), Sql.json(row, 2), row.getLong(3))),
                new Kind(
                        "SELECT key, value, expires_at FROM kv_counters ORDER BY key",
                        row -> new Item.Counter(row.getString(1), row.getDouble(2), row.getLong(3))),
                new Kind(
                        "SELECT key, timetoken FROM idempotency_keys ORDER BY timetoken",
                        row -> new Item.UsedKey(row.getString(1), row.getLong(2))),
                new Kind(
                        "SELECT name, key, value FROM records ORDER BY name, key",
                        row -> new Item.Row(row.getString(1), row.getString(2), Sql.json(row, 3))),
                new Kind(
                        JobRows.SELECT + " WHERE state != 'dead' ORDER BY id",
                        row -> new Item.Waiting(JobRows.read(sql, row), JobRows.dueAt(row))),
                new Kind(
                        JobRows.SELECT + " WHERE state = 'dead' ORDER BY id",
                        row -> new Item.Buried(JobRows.deadLetter(sql, row))))) {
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
            Space space = disk.measure(sql);
            if (space.used() >= space.limit() - space.reserve() / 2) {
                throw new StoreFullException(space);
            }
            for (Item item : items) {
                insert(sql, item);
            }
            return true;
        }));
    }

    private void insert(Sql sql, Item item) throws SQLException {
        switch (item) {
            case Item.Logged(Entry entry, long expiresAt) -> SqliteLog.insertRow(sql, entry, expiresAt);
            case Item.Gap(String channel, long timetoken) -> Expiries.note(sql, channel, timetoken);
            case Item.Value(String key, Json value, long expiresAt) ->
                sql.update("INSERT OR REPLACE INTO kv_values VALUES (?, ?, ?)", key, expiresAt, value.bytes());
            case Item.Counter(String key, double value, long expiresAt) ->
                sql.update("INSERT OR REPLACE INTO kv_counters VALUES (?, ?, nullif(?, 0))", key, value, expiresAt);
            case Item.UsedKey(String key, long timetoken) -> SqliteCommits.insertKey(sql, key, timetoken);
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
            Jobs.DeadLetter letter = sql.first(
                            row -> JobRows.deadLetter(sql, row), JobRows.SELECT + " WHERE id = ?", id)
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
        if (sql.number("SELECT count(*) FROM jobs WHERE id = ?", job.id()) > 0) {
            return;
        }
        Jobs.Task task = job.task();
        long id = JobRows.insert(
                sql, job, error != null ? "dead" : task.lane().isEmpty() ? "waiting" : "queued", dueAt, error);
        Window window = job.window();
        if (window != null) {
            byte[] piece = Window.pieceOf(task.message());
            WindowRows.insert(
                    sql, id, new WindowRows.Totals(window.count(), piece.length + 1L - window.count()), piece);
        }
        JobRows.chooseHead(sql, task.function(), task.lane());
    }
}
