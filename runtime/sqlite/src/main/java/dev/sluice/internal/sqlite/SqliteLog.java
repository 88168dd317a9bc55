package dev.sluice.internal.sqlite;

import dev.sluice.api.Json;
import dev.sluice.api.port.Channels.Span;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.PageBuilder;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.internal.store.Timetokens;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Timetokens are issued on the writer's thread, so their order is the order of commits. */
final class SqliteLog implements MessageLog {
    private static final List<StoredMessage.Kind> KINDS = List.of(StoredMessage.Kind.values());
    private static final String SELECT = """
            SELECT timetoken, kind, channel, body, meta, publisher, in_history, length(body) + coalesce(length(meta), 0)
            FROM messages WHERE %s AND timetoken > ?2 AND +expires_at > ?3 AND in_history >= ?4 ORDER BY timetoken
            """;
    private static final String SELECT_BY_NAME = SELECT.formatted("channel = ?1");
    /** Takes only the first few timetokens of each name from the index, however long its history is. */
    private static final String SELECT_BY_NAMES = SELECT.formatted("""
            timetoken IN (
              SELECT timetoken FROM messages INDEXED BY messages_by_channel
              WHERE channel IN (SELECT value FROM json_each(?1)) AND timetoken > ?2 AND +expires_at > ?3
                AND in_history >= ?4
              ORDER BY timetoken LIMIT ?5)""");
    /** Walks the log from the cursor. The channel index would have to sort all that is under the prefix. */
    private static final String SELECT_BY_PREFIX = SELECT.formatted("substr(channel, 1, length(?1)) = ?1");

    private static final String IN_SPAN =
            " FROM messages WHERE channel = ?1 AND timetoken BETWEEN ?2 AND ?3 AND in_history AND +expires_at > ?4";
    private static final String SELECT_SPAN =
            "SELECT timetoken, kind, channel, body, meta, publisher, in_history, length(body) + coalesce(length(meta), 0)"
                    + IN_SPAN + " ORDER BY timetoken";

    /** Rows deleted in one go, so that publishes are never held up for long. */
    private static final int DELETED_ROWS = 500;

    private final Transactions writer;
    private final Transactions reader;
    private final InstantSource clock;
    private final Timetokens timetokens;
    private volatile Consumer<List<Entry>> follower = _ -> {};

    SqliteLog(Transactions writer, Transactions reader, InstantSource clock, long lastTimetoken) {
        this.writer = writer;
        this.reader = reader;
        this.clock = clock;
        this.timetokens = new Timetokens(clock, lastTimetoken);
    }

    static long lastTimetoken(Sql sql) throws SQLException {
        return sql.number("SELECT max(last_timetoken, coalesce((SELECT max(timetoken) FROM messages), 0)) FROM clock");
    }

    @Override
    public CompletableFuture<Long> append(StoredMessage message, Duration retention) {
        return writer.submit(sql -> insert(sql, message, retention));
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
        return reader.submit(sql -> {
            long now = clock.millis();
            boolean hasGap = query.after() > 0 && Expiries.anyAfter(sql, query.channels(), query.after(), now);
            try (ResultSet rows = select(sql, query, now)) {
                return fill(new PageBuilder(query.limit(), query.maxBytes()), rows, query.channels()::contains)
                        .toPage(hasGap);
            }
        });
    }

    /** The rows of the query's channels and, if it has a wildcard, perhaps of others. */
    private static ResultSet select(Sql sql, Query query, long now) throws SQLException {
        String[] prefixes =
                query.channels().patterns().stream().map(ChannelPattern::prefix).toArray(String[]::new);
        if (query.channels().hasWildcard()) {
            String shared =
                    Arrays.stream(prefixes).reduce(SqliteLog::sharedLevels).orElseThrow();
            return sql.query(SELECT_BY_PREFIX, shared, query.after(), now, query.historyOnly());
        } else if (prefixes.length == 1) {
            return sql.query(SELECT_BY_NAME, prefixes[0], query.after(), now, query.historyOnly());
        }
        String names = JsonOutput.value(out -> out.writeArray(prefixes, 0, prefixes.length))
                .toString();
        return sql.query(SELECT_BY_NAMES, names, query.after(), now, query.historyOnly(), query.limit() + 1L);
    }

    /** What both begin with, up to a dot. */
    private static String sharedLevels(String a, String b) {
        int differ = Arrays.mismatch(a.toCharArray(), b.toCharArray());
        return differ < 0 ? a : a.substring(0, a.lastIndexOf('.', differ - 1) + 1);
    }

    @Override
    public CompletableFuture<Long> mark() {
        return writer.submit(sql -> {
            long mark = timetokens.next();
            saveClock(sql);
            return mark;
        });
    }

    @Override
    public CompletableFuture<Page> history(Span span, int limit, boolean oldest, int maxBytes) {
        String select = oldest ? SELECT_SPAN : SELECT_SPAN + " DESC";
        return reader.submit(sql -> {
            try (ResultSet rows = sql.query(select, span.channel(), span.first(), span.last(), clock.millis())) {
                return fill(new PageBuilder(limit, maxBytes), rows, _ -> true).toHistory(oldest);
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
        return writer.submit(sql -> sql.update(
                        "DELETE FROM messages WHERE timetoken IN (SELECT timetoken" + IN_SPAN + " LIMIT ?5)",
                        span.channel(),
                        span.first(),
                        span.last(),
                        clock.millis(),
                        DELETED_ROWS))
                .thenCompose(deleted -> deleted < DELETED_ROWS ? CompletableFuture.allOf() : deleteAll(span));
    }

    /** Makes every later timetoken greater than {@code floor}. */
    void raiseClock(Sql sql, long floor) throws SQLException {
        timetokens.raiseTo(floor);
        saveClock(sql);
    }

    private void saveClock(Sql sql) throws SQLException {
        sql.update("UPDATE clock SET last_timetoken = ?", timetokens.last());
    }

    /** The last column is the size, so that a message that does not fit is never copied to the heap. */
    private static PageBuilder fill(PageBuilder page, ResultSet rows, Predicate<String> wanted) throws SQLException {
        while (rows.next()) {
            if (wanted.test(rows.getString(3)) && !(page.hasRoomFor(rows.getInt(8)) && page.add(entry(rows)))) {
                break;
            }
        }
        return page;
    }

    static Entry entry(ResultSet row) throws SQLException {
        byte[] meta = row.getBytes(5);
        StoredMessage message = new StoredMessage(
                KINDS.get(row.getInt(2)),
                row.getString(3),
                Json.trusted(row.getBytes(4)),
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
        Expiries.note(sql, expired, now, limit);
        int deleted = sql.update("DELETE FROM messages WHERE timetoken IN (" + expired + ")", now, limit);
        if (deleted > 0) {
            saveClock(sql);
        }
        if (deleted < limit) {
            Expiries.trim(sql, Expiries.MAX_CHANNELS);
        }
        return deleted;
    }
}
