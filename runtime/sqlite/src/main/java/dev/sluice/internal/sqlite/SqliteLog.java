package dev.sluice.internal.sqlite;

import dev.sluice.api.Json;
import dev.sluice.api.port.Channels.Span;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.PageBuilder;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.internal.store.Timetokens;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Timetokens are issued on the writer's thread, so their order is the order of commits. */
final class SqliteLog implements MessageLog {
    private static final List<StoredMessage.Kind> KINDS = List.of(StoredMessage.Kind.values());
    /** The last is the size, so that a message that does not fit a page is never copied to the heap. */
    static final String COLUMNS =
            "timetoken, kind, channel, body, meta, publisher, in_history, length(body) + coalesce(length(meta), 0)";

    private static final String IN_SPAN =
            " FROM messages WHERE channel = ?1 AND timetoken BETWEEN ?2 AND ?3 AND in_history AND +expires_at > ?4";
    private static final String SELECT_SPAN = "SELECT " + COLUMNS + IN_SPAN + " ORDER BY timetoken";

    private static final int OUTLINED_ROWS = 500;

    private final Transactions writer;
    private final Transactions reader;
    private final DiskSpace disk;
    private final InstantSource clock;
    private final Timetokens timetokens;
    private boolean mayHaveTooManyGaps; // Only the writer's thread touches it.
    private volatile Consumer<List<Entry>> follower = _ -> {};

    SqliteLog(Transactions writer, Transactions reader, DiskSpace disk, InstantSource clock, long lastTimetoken) {
        this.disk = disk;
        this.writer = writer;
        this.reader = reader;
        this.clock = clock;
        this.timetokens = new Timetokens(clock, lastTimetoken);
    }

    static long lastTimetoken(Sql sql) throws SQLException {
        return sql.number("SELECT max(last_timetoken, coalesce((SELECT max(timetoken) FROM messages), 0)) FROM clock");
    }

    /** Appends as part of the writer's current work. */
    long insert(Sql sql, StoredMessage message, Duration retention) throws SQLException {
        Entry entry = new Entry(timetokens.next(), message);
        insertRow(sql, entry, clock.millis() + retention.toMillis());
        writer.afterCommit(() -> follower.accept(List.of(entry)));
        return entry.timetoken();
    }

    @SuppressWarnings("EnumOrdinal") // Message.Kind promises its order.
    static void insertRow(Sql sql, Entry entry, long expiresAt) throws SQLException {
        StoredMessage message = entry.message();
        Json meta = message.meta();
        sql.update(
                "INSERT INTO messages VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                entry.timetoken(),
                message.channel(),
                message.kind().ordinal(),
                message.inHistory(),
                expiresAt,
                message.publisher(),
                meta == null ? null : meta.bytes(),
                message.body().bytes());
    }

    @Override
    public CompletableFuture<Page> read(Query query) {
        return LogRead.start(reader, clock, query);
    }

    @Override
    public CompletableFuture<Long> mark() {
        return writer.submit(this::issue);
    }

    /** A timetoken that no message has, as part of the writer's current work. Every later one is greater. */
    long issue(Sql sql) throws SQLException {
        long timetoken = timetokens.next();
        saveClock(sql);
        return timetoken;
    }

    @Override
    public CompletableFuture<Page> history(Span span, int limit, boolean oldest, int maxBytes) {
        String select = oldest ? SELECT_SPAN : SELECT_SPAN + " DESC";
        return reader.submit(sql -> {
            try (ResultSet rows = sql.query(select, span.channel(), span.first(), span.last(), clock.millis())) {
                PageBuilder page = new PageBuilder(limit, maxBytes);
                fill(page, rows, _ -> true);
                return page.toHistory(oldest);
            }
        });
    }

    @Override
    public CompletableFuture<Long> count(Span span) {
        return reader.submit(sql ->
                sql.number("SELECT count(*)" + IN_SPAN, span.channel(), span.first(), span.last(), clock.millis()));
    }

    @Override
    public CompletableFuture<Void> delete(Span span) {
        // The mark also saves the clock, which the newest message may have been the only record of.
        return mark().thenCompose(now -> deleteAll(new Span(span.channel(), span.first(), Math.min(span.last(), now))));
    }

    private CompletableFuture<Void> deleteAll(Span span) {
        int step = disk.rowsPerStep();
        return writer.submit(sql -> sql.update(
                        "DELETE FROM messages WHERE timetoken IN (SELECT timetoken" + IN_SPAN + " LIMIT ?5)",
                        span.channel(),
                        span.first(),
                        span.last(),
                        clock.millis(),
                        step))
                .thenCompose(
                        deleted -> deleted < step ? writer.submit(disk::measure).thenAccept(_ -> {}) : deleteAll(span));
    }

    @Override
    public CompletableFuture<List<Outline>> outline(long after) {
        return reader.submit(sql -> sql.list(
                row -> new Outline(row.getLong(1), row.getString(2), row.getBoolean(3), row.getInt(4)),
                "SELECT timetoken, channel, in_history, length(body) + coalesce(length(meta), 0) FROM messages"
                        + " WHERE timetoken > ? ORDER BY timetoken LIMIT ?",
                after,
                OUTLINED_ROWS));
    }

    @Override
    public CompletableFuture<Integer> evict(List<Outline> entries) {
        return writer.submit(sql -> {
            int deleted = 0;
            for (Outline entry : entries) {
                int found = sql.update("DELETE FROM messages WHERE timetoken = ?", entry.timetoken());
                if (found > 0 && entry.inHistory()) {
                    Expiries.note(sql, entry.channel(), entry.timetoken());
                }
                deleted += found;
            }
            saveClock(sql);
            disk.measure(sql);
            mayHaveTooManyGaps = true;
            return deleted;
        });
    }

    /** Makes every later timetoken greater than {@code floor}. */
    void raiseClock(Sql sql, long floor) throws SQLException {
        timetokens.raiseTo(floor);
        saveClock(sql);
    }

    private void saveClock(Sql sql) throws SQLException {
        sql.update("UPDATE clock SET last_timetoken = ?", timetokens.last());
    }

    /** Says whether the page has room for more. */
    static boolean fill(PageBuilder page, ResultSet rows, Predicate<String> wanted) throws SQLException {
        while (rows.next()) {
            if (wanted.test(rows.getString(3)) && !(page.hasRoomFor(rows.getInt(8)) && page.add(entry(rows)))) {
                return false;
            }
        }
        return true;
    }

    static Entry entry(ResultSet row) throws SQLException {
        byte[] meta = row.getBytes(5);
        StoredMessage message = new StoredMessage(
                KINDS.get(row.getInt(2)),
                row.getString(3),
                Sql.json(row, 4),
                meta == null ? null : Json.trusted(meta),
                row.getString(6),
                row.getBoolean(7));
        return new Entry(row.getLong(1), message);
    }

    @Override
    public void follow(Consumer<List<Entry>> follower) {
        this.follower = follower;
    }

    /** Deletes up to {@code limit} expired messages, and returns how many. */
    int sweep(Sql sql, int limit) throws SQLException {
        String expired = "SELECT timetoken FROM messages WHERE expires_at <= ? ORDER BY expires_at LIMIT ?";
        long now = clock.millis();
        Expiries.noteAll(sql, expired, now, limit);
        int deleted = sql.update("DELETE FROM messages WHERE timetoken IN (" + expired + ")", now, limit);
        if (deleted > 0) {
            saveClock(sql);
            mayHaveTooManyGaps = true;
        }
        if (deleted < limit && mayHaveTooManyGaps) {
            mayHaveTooManyGaps = false;
            Expiries.trim(sql, Expiries.MAX_CHANNELS);
        }
        return deleted;
    }
}
