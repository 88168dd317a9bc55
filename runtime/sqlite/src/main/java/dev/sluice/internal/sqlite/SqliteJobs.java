package dev.sluice.internal.sqlite;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.store.Commits;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.Window;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Jobs are rows whose {@code state} says where they stand. Only the writer's thread touches them. */
final class SqliteJobs implements Jobs {
    private static final String SELECTED =
            " WHERE state = 'dead' AND function = coalesce(?1, function) AND id = coalesce(?2, id)";
    private static final String OF_FUNCTION = JobRows.SELECT + " WHERE function = ?1 AND ";

    /** The columns that it is sorted by are the time that a job is due, and its id. */
    private static final String SELECT_DUE = OF_FUNCTION + "state = 'waiting' AND due_at BETWEEN 1 AND ?2 UNION ALL "
            + OF_FUNCTION + "state = 'timed' AND due_at <= ?3 ORDER BY 12, 1 LIMIT ?4";

    private static final String SELECT_FRESH = OF_FUNCTION + "state = 'waiting' AND due_at = 0 ORDER BY id LIMIT ?2";
    private static final String SELECT_PLACE = "SELECT id, function, coalesce(lane, ''), window_end IS NOT NULL";

    /** What it takes to move or delete a job. */
    private record Place(long id, String function, String lane, boolean isWindow) {
        static Place of(ResultSet row) throws SQLException {
            return new Place(row.getLong(1), row.getString(2), row.getString(3), row.getBoolean(4));
        }
    }

    private final Transactions writer;
    private final DiskSpace disk;
    private final SqliteLog log;
    private final InstantSource clock;
    private final InstantSource steady;
    private final Map<String, Counts> counts = new ConcurrentHashMap<>();

    SqliteJobs(Transactions writer, DiskSpace disk, SqliteLog log, InstantSource clock, Map<String, Counts> recovered) {
        this.writer = writer;
        this.disk = disk;
        this.log = log;
        this.clock = clock;
        this.steady = ServerClock.steady(clock);
        counts.putAll(recovered);
    }

    /** Ends the claims of the server that ran before, and counts what it left. */
    static Map<String, Counts> recover(Sql sql) throws SQLException {
        Map<String, Counts> left = new HashMap<>();
        try (ResultSet rows =
                sql.query("SELECT function, sum(state != 'dead'), sum(state = 'dead') FROM jobs GROUP BY function")) {
            while (rows.next()) {
                left.put(rows.getString(1), new Counts(rows.getLong(2), rows.getLong(3)));
            }
        }
        for (String function : left.keySet()) {
            String claimed = " WHERE function = ? AND state = 'claimed'";
            List<Place> places = sql.list(Place::of, SELECT_PLACE + " FROM jobs" + claimed, function);
            if (!places.isEmpty()) {
                sql.script("BEGIN");
                sql.update("UPDATE jobs SET state = 'waiting', due_at = 0" + claimed, function);
                for (Place place : places) {
                    JobRows.chooseHead(sql, function, place.lane());
                }
                sql.script("COMMIT");
            }
        }
        return left;
    }

    /** As part of the writer's current work. */
    Commits.Placed add(Sql sql, Addition addition, long timetoken) throws SQLException {
        Task task = addition.task();
        if (addition.everyMillis() > 0) {
            WindowRows.Joined joined =
                    WindowRows.join(sql, task, Window.around(timetoken, addition.everyMillis()), timetoken);
            count(task.function(), joined.isNew() ? 1 : 0, 0);
            return new Commits.Placed(joined.job(), false);
        }
        String state = JobRows.isLaneBusy(sql, task) ? "queued" : addition.claimed() ? "claimed" : "waiting";
        count(task.function(), 1, 0);
        return new Commits.Placed(
                JobRows.insert(sql, new Job(0, task, 0, timetoken, null), state, 0, null), state.equals("claimed"));
    }

    @Override
    public CompletableFuture<Void> schedule(Task task, Due due, long spared) {
        return writer.submit(sql -> {
                    disk.admit(sql, task.weight(), Space.Writer.FUNCTION);
                    cancel(sql, task.function(), task.lane(), spared);
                    String state = JobRows.isLaneBusy(sql, task) ? "queued" : due.isTimeOfDay() ? "timed" : "waiting";
                    long dueAt = Math.max(1, due.millis() + (due.isTimeOfDay() ? 0 : steady.millis()));
                    count(task.function(), 1, 0);
                    return JobRows.insert(sql, new Job(0, task, 0, 0, null), state, dueAt, null);
                })
                .thenAccept(_ -> {});
    }

    @Override
    public CompletableFuture<Boolean> cancel(String function, String lane, long spared) {
        return writer.submit(sql -> cancel(sql, function, lane, spared));
    }

    private boolean cancel(Sql sql, String function, String lane, long spared) throws SQLException {
        List<Place> waiting =
                sql.list(Place::of, SELECT_PLACE + JobRows.IN_LANE + " AND id != ?3", function, lane, spared);
        count(function, -deleteAll(sql, waiting), 0);
        if (spared != 0) {
            JobRows.chooseHead(sql, function, lane);
        }
        return !waiting.isEmpty();
    }

    @Override
    public CompletableFuture<List<Job>> claim(String function, int limit) {
        return writer.submit(sql -> {
            List<Job> jobs = new ArrayList<>();
            // What has waited for its time comes first, or a long backlog would keep it waiting.
            try (ResultSet rows = sql.query(SELECT_DUE, function, steady.millis(), clock.millis(), limit)) {
                jobs.addAll(page(rows, row -> JobRows.read(sql, row), job -> job));
            }
            try (ResultSet rows = sql.query(SELECT_FRESH, function, limit - jobs.size())) {
                jobs.addAll(page(rows, row -> JobRows.read(sql, row), job -> job));
            }
            for (Job job : jobs) {
                sql.update("UPDATE jobs SET state = 'claimed' WHERE id = ?", job.id());
            }
            if (jobs.stream().anyMatch(job -> job.window() != null)) {
                // Should the clock be set back, timetokens still stay past the window's end.
                log.issue(sql);
            }
            return jobs;
        });
    }

    @Override
    public CompletableFuture<Boolean> complete(Job job) {
        return writer.submit(sql -> complete(sql, job));
    }

    /** As part of the writer's current work. */
    boolean complete(Sql sql, Job job) throws SQLException {
        int deleted = JobRows.delete(sql, job.id(), job.window() != null);
        count(job.task().function(), -deleted, 0);
        return deleted > 0
                && JobRows.promote(sql, job.task().function(), job.task().lane());
    }

    @Override
    public CompletableFuture<Void> release(Job job, Duration delay) {
        return writer.submit(sql -> {
                    sql.update(
                            "UPDATE jobs SET state = 'waiting', due_at = ?, failures = ? WHERE id = ? AND state = 'claimed'",
                            steady.millis() + delay.toMillis(),
                            job.failures(),
                            job.id());
                    return JobRows.chooseHead(
                            sql, job.task().function(), job.task().lane());
                })
                .thenAccept(_ -> {});
    }

    @Override
    public CompletableFuture<Integer> bury(Job job, String error) {
        String function = job.task().function();
        return writer.submit(sql -> {
            int buried = sql.update(
                    "UPDATE jobs SET state = 'dead', due_at = ?, failures = ?, error = ? WHERE id = ? AND state = 'claimed'",
                    clock.millis(),
                    job.failures(),
                    error,
                    job.id());
            if (buried > 0) {
                JobRows.promote(sql, function, job.task().lane());
            }
            // The count may be one transaction old, so it only decides whether to run the query.
            int dropped = counts.getOrDefault(function, Counts.NONE).deadLetters() < MAX_DEAD_LETTERS
                    ? 0
                    : deleteAll(
                            sql,
                            sql.list(
                                    Place::of,
                                    SELECT_PLACE
                                            + " FROM jobs WHERE function = ? AND state = 'dead' ORDER BY due_at DESC, id DESC LIMIT -1 OFFSET ?",
                                    function,
                                    MAX_DEAD_LETTERS));
            count(function, -buried, buried - dropped);
            return dropped;
        });
    }

    @Override
    public CompletableFuture<Integer> reassign(String function, @Nullable String heir) {
        return writer.submit(sql -> {
            List<Job> step = nextStep(sql, function);
            for (Job job : step) {
                String lane = job.task().lane();
                if (heir == null) {
                    JobRows.delete(sql, job.id(), job.window() != null);
                } else if (lane.isEmpty()) {
                    sql.update("UPDATE jobs SET function = ? WHERE id = ?", heir, job.id());
                } else {
                    sql.update("UPDATE jobs SET function = ?, state = 'queued' WHERE id = ?", heir, job.id());
                    JobRows.chooseHead(sql, heir, lane);
                }
            }
            for (String lane : step.stream().map(job -> job.task().lane()).collect(Collectors.toSet())) {
                JobRows.chooseHead(sql, function, lane);
            }
            count(function, -step.size(), 0);
            if (heir != null) {
                count(heir, step.size(), 0);
            }
            return step.size();
        });
    }

    /**
     * Changing a row rewrites its message, so a step is bounded in bytes too. Heads go before the jobs behind them, so
     * that the heir never runs a lane out of order.
     */
    private List<Job> nextStep(Sql sql, String function) throws SQLException {
        List<Job> step = new ArrayList<>();
        for (String state : List.of("waiting", "timed", "queued")) {
            try (ResultSet rows = sql.query(
                    OF_FUNCTION + "state = ?2 ORDER BY due_at, id LIMIT ?3", function, state, MAX_STEP - step.size())) {
                step.addAll(page(rows, row -> JobRows.read(sql, row), job -> job));
            }
            if (step.stream().mapToLong(job -> job.task().weight()).sum() >= MessageLog.MAX_PAGE_BYTES) {
                break;
            }
        }
        return step;
    }

    @Override
    public Map<String, Counts> counts() {
        return Collections.unmodifiableMap(counts);
    }

    @Override
    public CompletableFuture<List<DeadLetter>> deadLetters(Selection selection, long after, int limit) {
        return writer.submit(sql -> {
            try (ResultSet rows = sql.query(
                    JobRows.SELECT + SELECTED + " AND id > ?3 ORDER BY id LIMIT ?4",
                    selection.function(),
                    selection.id(),
                    after,
                    limit)) {
                return page(rows, row -> JobRows.deadLetter(sql, row), DeadLetter::job);
            }
        });
    }

    @Override
    public CompletableFuture<Integer> replay(Selection selection) {
        return changeDeadLetters(selection, 0, 0, (sql, letter) -> {
            sql.update(
                    "UPDATE jobs SET state = iif(lane IS NULL, 'waiting', 'queued'), due_at = 0, failures = 0, error = NULL WHERE id = ?",
                    letter.id());
            JobRows.chooseHead(sql, letter.function(), letter.lane());
            count(letter.function(), 1, -1);
        });
    }

    @Override
    public CompletableFuture<Integer> drop(Selection selection) {
        return changeDeadLetters(
                selection,
                0,
                0,
                (sql, letter) -> count(letter.function(), 0, -JobRows.delete(sql, letter.id(), letter.isWindow())));
    }

    @FunctionalInterface
    private interface Change {
        void apply(Sql sql, Place letter) throws SQLException;
    }

    /** In steps that go up by id, so a job that is replayed and fails again is not replayed twice. */
    private CompletableFuture<Integer> changeDeadLetters(Selection selection, long after, int done, Change change) {
        return writer.submit(sql -> {
                    List<Place> letters = sql.list(
                            Place::of,
                            SELECT_PLACE + " FROM jobs" + SELECTED + " AND id > ?3 ORDER BY id LIMIT ?4",
                            selection.function(),
                            selection.id(),
                            after,
                            disk.rowsPerStep());
                    for (Place letter : letters) {
                        change.apply(sql, letter);
                    }
                    return letters;
                })
                .thenCompose(letters -> letters.isEmpty()
                        ? completedFuture(done)
                        : changeDeadLetters(selection, letters.getLast().id(), done + letters.size(), change));
    }

    private static int deleteAll(Sql sql, List<Place> jobs) throws SQLException {
        for (Place job : jobs) {
            JobRows.delete(sql, job.id(), job.isWindow());
        }
        return jobs.size();
    }

    /** Adjusts the counts if the transaction commits. */
    private void count(String function, long backlog, long dead) {
        if (backlog != 0 || dead != 0) {
            writer.afterCommit(() -> counts.compute(function, (_, old) -> {
                Counts before = old == null ? Counts.NONE : old;
                Counts after = new Counts(before.backlog() + backlog, before.deadLetters() + dead);
                return after.equals(Counts.NONE) ? null : after;
            }));
        }
    }

    private static <T> List<T> page(ResultSet rows, Sql.Row<T> reader, Function<T, Job> jobOf) throws SQLException {
        List<T> page = new ArrayList<>();
        for (long bytes = 0;
                bytes < MessageLog.MAX_PAGE_BYTES && rows.next();
                bytes += jobOf.apply(page.getLast()).task().weight()) {
            page.add(reader.read(rows));
        }
        return page;
    }
}
