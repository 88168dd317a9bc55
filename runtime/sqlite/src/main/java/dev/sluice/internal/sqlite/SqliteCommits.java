package dev.sluice.internal.sqlite;

import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.Commits;
import dev.sluice.internal.store.Jobs;
import java.sql.SQLException;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;

/** A commit is one piece of the writer's work, and so part of one transaction. */
final class SqliteCommits implements Commits {
    private final Transactions writer;
    private final DiskSpace disk;
    private final SqliteLog log;
    private final SqliteJobs jobs;
    private final SqliteTable positions;
    private final InstantSource clock;

    SqliteCommits(Transactions writer, DiskSpace disk, SqliteLog log, SqliteJobs jobs, InstantSource clock) {
        this.writer = writer;
        this.disk = disk;
        this.log = log;
        this.jobs = jobs;
        this.positions = new SqliteTable(writer, Commit.Position.TABLE);
        this.clock = clock;
    }

    @Override
    public CompletableFuture<Committed> commit(Commit commit) {
        return writer.submit(sql -> store(sql, commit));
    }

    private Committed store(Sql sql, Commit commit) throws SQLException {
        String key = commit.key();
        OptionalLong first = key == null ? OptionalLong.empty() : find(sql, key);
        Jobs.Job completed = commit.completes();
        Commit.Position position = commit.position();
        if (first.isPresent()
                || (position != null && position.isRepeatAt(Commit.Position.of(positions.read(sql, position.key()))))
                || (completed != null && !JobRows.isClaimed(sql, completed.id()))) {
            return Committed.nothing(first.orElse(0));
        }
        if (completed == null) {
            disk.admit(sql, commit.weight(), commit.writer());
        }
        long timetoken =
                commit.message() == null ? log.issue(sql) : log.insert(sql, commit.message(), commit.retention());
        if (key != null) {
            insertKey(sql, key, timetoken);
        }
        if (position != null) {
            positions.write(sql, position.key(), position.toRow());
        }
        if (completed != null) {
            jobs.complete(sql, completed);
        }
        List<Placed> placed = new ArrayList<>(commit.jobs().size());
        for (Jobs.Addition addition : commit.jobs()) {
            placed.add(jobs.add(sql, addition, timetoken));
        }
        return new Committed(timetoken, true, placed);
    }

    static void insertKey(Sql sql, String key, long timetoken) throws SQLException {
        sql.update("INSERT OR REPLACE INTO idempotency_keys VALUES (?, ?)", key, timetoken);
    }

    @Override
    public CompletableFuture<OptionalLong> timetokenOf(String key) {
        return writer.submit(sql -> find(sql, key));
    }

    private OptionalLong find(Sql sql, String key) throws SQLException {
        return sql.first(
                        row -> OptionalLong.of(row.getLong(1)),
                        "SELECT timetoken FROM idempotency_keys WHERE key = ? AND timetoken >= ?",
                        key,
                        Commits.oldestRemembered(clock.millis()))
                .orElseGet(OptionalLong::empty);
    }

    /** Deletes up to {@code limit} keys that are too old to count, and returns how many. */
    int sweep(Sql sql, int limit) throws SQLException {
        return sql.update(
                "DELETE FROM idempotency_keys WHERE key IN (SELECT key FROM idempotency_keys WHERE timetoken < ? LIMIT ?)",
                Commits.oldestRemembered(clock.millis()),
                limit);
    }
}
