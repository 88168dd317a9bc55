package dev.sluice.store.sqlite;

import dev.sluice.api.Json;
import dev.sluice.names.ChannelPattern;
import dev.sluice.store.Entry;
import dev.sluice.store.Message;
import dev.sluice.store.MessageLog;
import dev.sluice.store.Timetokens;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Timetokens are issued on the writer's thread, so their order is the order of commits. */
final class SqliteLog implements MessageLog {
    private static final List<Message.Kind> KINDS = List.of(Message.Kind.values());
    private static final String SELECT = """
            SELECT timetoken, kind, channel, body, meta, publisher, in_history FROM messages
            WHERE %s AND timetoken > ?2 AND +expires_at > ?3 AND in_history >= ?4 ORDER BY timetoken
            """;
    private static final String SELECT_BY_NAME = SELECT.formatted("channel = ?1");
    /** Walks the log from the cursor. The channel index would have to sort all that is under the prefix. */
    private static final String SELECT_BY_PREFIX = SELECT.formatted("substr(channel, 1, length(?1)) = ?1");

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
    @SuppressWarnings("EnumOrdinal") // Message.Kind promises its order.
    public CompletableFuture<Long> append(Message message, Duration retention) {
        return writer.submit(sql -> {
            long timetoken = timetokens.next();
            Json meta = message.meta();
            sql.update(
                    "INSERT INTO messages VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                    timetoken,
                    message.channel(),
                    message.kind().ordinal(),
                    message.inHistory(),
                    clock.millis() + retention.toMillis(),
                    message.publisher(),
                    meta == null ? null : meta.bytes(),
                    message.body().bytes());
            writer.afterCommit(() -> follower.accept(List.of(new Entry(timetoken, message))));
            return timetoken;
        });
    }

    @Override
    public CompletableFuture<Page> read(Query query) {
        ChannelPattern channels = query.channels();
        String select = channels.isWildcard() ? SELECT_BY_PREFIX : SELECT_BY_NAME;
        return reader.submit(sql -> {
            try (ResultSet rows =
                    sql.query(select, channels.prefix(), query.after(), clock.millis(), query.historyOnly())) {
                return page(rows, query.limit());
            }
        });
    }

    private static Page page(ResultSet rows, int limit) throws SQLException {
        List<Entry> entries = new ArrayList<>();
        long bytes = 0;
        while (rows.next()) {
            if (entries.size() == limit || bytes >= MAX_PAGE_BYTES) {
                return new Page(entries, true);
            }
            entries.add(entry(rows));
            bytes += entries.getLast().message().body().bytes().length;
        }
        return new Page(entries, false);
    }

    private static Entry entry(ResultSet row) throws SQLException {
        byte[] meta = row.getBytes(5);
        Message message = new Message(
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
        int deleted = sql.update(
                "DELETE FROM messages WHERE timetoken IN (SELECT timetoken FROM messages WHERE expires_at <= ? LIMIT ?)",
                clock.millis(),
                limit);
        if (deleted > 0) {
            sql.update("UPDATE clock SET last_timetoken = ?", timetokens.last());
        }
        return deleted;
    }
}
