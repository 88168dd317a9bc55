package dev.sluice.internal.sqlite;

import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.PageBuilder;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One read of the log. Named channels come from the index. A wildcard walks the log a stretch at a time, with other reads
 * between, unless the first stretch was not enough and it covers few enough channels to be read as their names.
 */
final class LogRead {
    static final int STRETCH_ROWS = 2000;
    private static final int MAX_EXPANDED = 200;

    private static final String IN_RANGE =
            " AND timetoken > ?2 AND timetoken < ?3 AND +expires_at > ?4 AND in_history >= ?5";
    private static final String BY_NAME = "channel = ?1" + IN_RANGE;
    private static final String BY_PREFIX = "substr(channel, 1, length(?1)) = ?1" + IN_RANGE;

    /** Takes only the first few timetokens of each name from the index, however long its history is. */
    private static final String BY_NAMES = "timetoken IN (SELECT timetoken FROM messages INDEXED BY messages_by_channel"
            + " WHERE channel IN (SELECT value FROM json_each(?1))" + IN_RANGE;

    private final Transactions reader;
    private final InstantSource clock;
    private final MessageLog.Query query;
    private final String order;
    private final PageBuilder page;
    private final CompletableFuture<MessageLog.Page> result = new CompletableFuture<>();

    /** What has not been looked at yet. */
    private MessageLog.Query rest;

    private int stretches;

    private LogRead(Transactions reader, InstantSource clock, MessageLog.Query query) {
        this.reader = reader;
        this.clock = clock;
        this.query = query;
        this.rest = query;
        this.order = query.newestFirst() ? " ORDER BY timetoken DESC" : " ORDER BY timetoken";
        this.page = new PageBuilder(query.limit(), query.maxBytes());
    }

    static CompletableFuture<MessageLog.Page> start(Transactions reader, InstantSource clock, MessageLog.Query query) {
        LogRead read = new LogRead(reader, clock, query);
        read.goOn();
        return read.result;
    }

    private void goOn() {
        var _ = reader.submit(this::step).whenComplete((done, failure) -> {
            if (failure != null) {
                result.completeExceptionally(failure);
            } else if (done.isPresent()) {
                result.complete(done.get());
            } else if (!result.isDone()) {
                goOn();
            }
        });
    }

    private Optional<MessageLog.Page> step(Sql sql) throws SQLException {
        long now = clock.millis();
        List<String> names = !query.channels().hasWildcard() || stretches == 1 ? names(sql) : null;
        if (names != null) {
            readNames(sql, names, now);
        } else if (!walk(sql, now)) {
            return Optional.empty();
        }
        // Last, so that it covers whatever was removed between the stretches.
        return Optional.of(
                page.toPage(query.after() == 0 ? 0 : Expiries.newestAfter(sql, query.channels(), query.after(), now)));
    }

    /** Null if the wildcards cover too many. */
    private @Nullable List<String> names(Sql sql) throws SQLException {
        List<String> names = new ArrayList<>();
        int lookUps = 0;
        for (ChannelPattern pattern : query.channels().patterns()) {
            if (!pattern.isWildcard()) {
                names.add(pattern.text());
                continue;
            }
            for (Optional<String> name = nameAfter(sql, "", pattern);
                    name.isPresent();
                    name = nameAfter(sql, name.get(), pattern)) {
                if (++lookUps > MAX_EXPANDED) {
                    return null;
                }
                name.filter(query.channels()::contains).ifPresent(names::add);
            }
        }
        return names;
    }

    private static Optional<String> nameAfter(Sql sql, String last, ChannelPattern wildcard) throws SQLException {
        return sql.first(
                row -> row.getString(1),
                "SELECT channel FROM messages WHERE channel " + (last.isEmpty() ? ">=" : ">") + " ?1 AND channel < "
                        + Sql.pastPrefix("?2") + " ORDER BY channel LIMIT 1",
                last.isEmpty() ? wildcard.prefix() : last,
                wildcard.prefix());
    }

    private void readNames(Sql sql, List<String> names, long now) throws SQLException {
        try (ResultSet rows = names.size() == 1
                ? sql.query(select(BY_NAME), names.getFirst(), rest.after(), rest.before(), now, query.historyOnly())
                : sql.query(
                        select(BY_NAMES + order + " LIMIT ?6)"),
                        JsonOutput.value(out -> out.writeArray(names.toArray(String[]::new), 0, names.size()))
                                .toString(),
                        rest.after(),
                        rest.before(),
                        now,
                        query.historyOnly(),
                        page.entriesLeft() + 1L)) {
            SqliteLog.fill(page, rows, query.channels()::contains);
        }
    }

    /** Says whether the read is done. */
    private boolean walk(Sql sql, long now) throws SQLException {
        stretches++;
        Optional<Long> edge = sql.first(
                row -> row.getLong(1),
                "SELECT timetoken FROM messages WHERE timetoken > ? AND timetoken < ?" + order + " LIMIT 1 OFFSET "
                        + STRETCH_ROWS,
                rest.after(),
                rest.before());
        long after = edge.isPresent() && query.newestFirst() ? edge.get() - 1 : rest.after();
        long before = edge.isPresent() && !query.newestFirst() ? edge.get() + 1 : rest.before();
        String shared = query.channels().patterns().stream()
                .map(ChannelPattern::prefix)
                .reduce(LogRead::sharedLevels)
                .orElseThrow();
        try (ResultSet rows = sql.query(select(BY_PREFIX), shared, after, before, now, query.historyOnly())) {
            if (!SqliteLog.fill(page, rows, query.channels()::contains) || edge.isEmpty()) {
                return true;
            }
        }
        rest = rest.past(edge.get());
        return false;
    }

    private String select(String condition) {
        return "SELECT " + SqliteLog.COLUMNS + " FROM messages WHERE " + condition + order;
    }

    /** What both begin with, up to a dot. */
    private static String sharedLevels(String a, String b) {
        int differ = Arrays.mismatch(a.toCharArray(), b.toCharArray());
        return differ < 0 ? a : a.substring(0, a.lastIndexOf('.', differ - 1) + 1);
    }
}
