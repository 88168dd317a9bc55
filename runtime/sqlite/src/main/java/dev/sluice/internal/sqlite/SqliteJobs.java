package dev.sluice.internal.sqlite;

import dev.sluice.api.Json;
import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoredMessage;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Jobs are rows whose {@code state} says where they stand. Only the writer's thread touches them. */
final class SqliteJobs implements Jobs {
    private static final String COLUMNS = "id, function, message, context, failures";
    private static final String SELECTED =
            " WHERE state = 'dead' AND function = coalesce(?1, function) AND id = coalesce(?2, id)";

    private final Transactions writer;
    private final SqliteLog log;
    private final InstantSource clock;
    private final InstantSource steady;
    private final Map<String, Counts> counts = new ConcurrentHashMap<>();

    SqliteJobs(Transactions writer, SqliteLog log, InstantSource clock, Map<String, Counts> recovered) {
        this.writer = writer;
        this.log = log;
        this.clock = clock;
        this.steady = ServerClock.steady(clock);
        counts.putAll(recovered);
    }

    /** Ends the claims of the server that ran before, and counts what it left. */
    static Map<String, Counts> recover(Sql sql) throws SQLException {
        sql.update("UPDATE jobs SET state = 'waiting' WHERE state = 'claimed'");
        return sql
                .list(
                        row -> Map.entry(row.getString(1), new Counts(row.getLong(2), row.getLong(3))),
                        "SELECT function, sum(state != 'dead'), sum(state = 'dead') FROM jobs GROUP BY function")
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    @Override
    public CompletableFuture<Added> add(List<Addition> additions, @Nullable StoredMessage message, Duration retention) {
        return writer.submit(sql -> {
            long timetoken = message == null ? 0 : log.insert(sql, message, retention);
            List<Long> ids = new ArrayList<>();
            for (Addition addition : additions) {
                Task task = addition.task();
                sql.update(
                        "INSERT INTO jobs (function, state, due_at, failures, context, message) VALUES (?, ?, 0, 0, ?, ?)",
                        task.function(),
                        addition.claimed() ? "claimed" : "waiting",
                        task.context().bytes(),
                        task.message().bytes());
                ids.add(sql.number("SELECT last_insert_rowid()"));
                count(task.function(), 1, 0);
            }
            return new Added(timetoken, ids);
        });
    }

    @Override
    public CompletableFuture<List<Job>> claim(String function, int limit) {
        return writer.submit(sql -> {
            List<Job> jobs = new ArrayList<>();
            // Retries that are due come first, or a long backlog would keep them waiting.
            for (String due : List.of("due_at BETWEEN 1 AND ?2", "due_at = 0 AND ?2")) {
                try (ResultSet rows = sql.query(
                        "SELECT " + COLUMNS + " FROM jobs WHERE function = ?1 AND state = 'waiting' AND " + due
                                + " ORDER BY due_at, id LIMIT ?3",
                        function,
                        steady.millis(),
                        limit - jobs.size())) {
                    jobs.addAll(page(rows, SqliteJobs::job));
                }
            }
            for (Job job : jobs) {
                sql.update("UPDATE jobs SET state = 'claimed' WHERE id = ?", job.id());
            }
            return jobs;
        });
    }

    @Override
    public CompletableFuture<Void> complete(Job job) {
        return writer.submit(
                        sql -> count(job.task().function(), -sql.update("DELETE FROM jobs WHERE id = ?", job.id()), 0))
                .thenAccept(_ -> {});
    }

    @Override
    public CompletableFuture<Void> release(Job job, Duration delay) {
        return writer.update(
                "UPDATE jobs SET state = 'waiting', due_at = ?, failures = ? WHERE id = ?",
                steady.millis() + delay.toMillis(),
                job.failures(),
                job.id());
    }

    @Override
    public CompletableFuture<Integer> bury(Job job, String error) {
        String function = job.task().function();
        return writer.submit(sql -> {
            int buried = sql.update(
                    "UPDATE jobs SET state = 'dead', due_at = ?, failures = ?, error = ? WHERE id = ?",
                    clock.millis(),
                    job.failures(),
                    error,
                    job.id());
            // The count may be one transaction old, so it only decides whether to run the query.
            int dropped = counts.getOrDefault(function, Counts.NONE).deadLetters() < MAX_DEAD_LETTERS
                    ? 0
                    : sql.update(
                            "DELETE FROM jobs WHERE id IN (SELECT id FROM jobs WHERE function = ? AND state = 'dead' ORDER BY due_at DESC, id DESC LIMIT -1 OFFSET ?)",
                            function,
                            MAX_DEAD_LETTERS);
            count(function, -buried, buried - dropped);
            return dropped;
        });
    }

    @Override
    public CompletableFuture<Integer> reassign(String function, @Nullable String heir) {
        return writer.submit(sql -> {
            List<Long> ids = nextStep(sql, function);
            for (long id : ids) {
                if (heir == null) {
                    sql.update("DELETE FROM jobs WHERE id = ?", id);
                } else {
                    sql.update("UPDATE jobs SET function = ? WHERE id = ?", heir, id);
                }
            }
            count(function, -ids.size(), 0);
            if (heir != null) {
                count(heir, ids.size(), 0);
            }
            return ids.size();
        });
    }

    /** Changing a row rewrites its message, so a step is bounded in bytes too. */
    private static List<Long> nextStep(Sql sql, String function) throws SQLException {
        try (ResultSet rows = sql.query(
                "SELECT " + COLUMNS + " FROM jobs WHERE function = ? AND state = 'waiting' LIMIT ?",
                function,
                MAX_STEP)) {
            return page(rows, row -> row.getLong(1));
        }
    }

    @Override
    public Map<String, Counts> counts() {
        return Collections.unmodifiableMap(counts);
    }

    @Override
    public CompletableFuture<List<DeadLetter>> deadLetters(Selection selection, long after, int limit) {
        return writer.submit(sql -> {
            try (ResultSet rows = sql.query(
                    "SELECT " + COLUMNS + ", error, due_at FROM jobs" + SELECTED + " AND id > ?3 ORDER BY id LIMIT ?4",
                    selection.function(),
                    selection.id(),
                    after,
                    limit)) {
                return page(
                        rows, row -> new DeadLetter(job(row), row.getString(6), Instant.ofEpochMilli(row.getLong(7))));
            }
        });
    }

    @Override
    public CompletableFuture<Integer> replay(Selection selection) {
        return changeDeadLetters(
                "UPDATE jobs SET state = 'waiting', due_at = 0, failures = 0, error = NULL", selection, 1);
    }

    @Override
    public CompletableFuture<Integer> drop(Selection selection) {
        return changeDeadLetters("DELETE FROM jobs", selection, 0);
    }

    private CompletableFuture<Integer> changeDeadLetters(String change, Selection selection, int toBacklog) {
        return writer.submit(sql -> {
            List<String> functions = sql.list(
                    row -> row.getString(1),
                    "SELECT function FROM jobs" + SELECTED,
                    selection.function(),
                    selection.id());
            functions.forEach(function -> count(function, toBacklog, -1));
            return sql.update(change + SELECTED, selection.function(), selection.id());
        });
    }

    /** Adjusts the counts if the transaction commits. */
    private boolean count(String function, long backlog, long dead) {
        writer.afterCommit(() -> counts.compute(function, (_, old) -> {
            Counts before = old == null ? Counts.NONE : old;
            Counts after = new Counts(before.backlog() + backlog, before.deadLetters() + dead);
            return after.equals(Counts.NONE) ? null : after;
        }));
        return true;
    }

    private static <T> List<T> page(ResultSet rows, Sql.Row<T> reader) throws SQLException {
        List<T> page = new ArrayList<>();
        for (long bytes = 0; bytes < MessageLog.MAX_PAGE_BYTES && rows.next(); bytes += rows.getBytes(3).length) {
            page.add(reader.read(rows));
        }
        return page;
    }

    static Job job(ResultSet row) throws SQLException {
        return new Job(
                row.getLong(1),
                new Task(row.getString(2), Json.trusted(row.getBytes(3)), Json.trusted(row.getBytes(4))),
                row.getInt(5));
    }
}
