package dev.sluice.internal.sqlite;

import dev.sluice.api.Json;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.Window;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads and writes the rows of jobs, and keeps each lane with exactly one head: its one job that is not queued. */
final class JobRows {
    static final String SELECT = "SELECT id, function, message, context, failures, timetoken, lane,"
            + " window_start, window_end, part, last_part, due_at, error, state FROM jobs";

    /** Only a dead letter has an error. */
    static final String IN_LANE =
            " FROM jobs INDEXED BY jobs_by_lane WHERE function = ?1 AND lane = ?2 AND error IS NULL";

    /** The state of a job that is neither claimed nor behind another. */
    private static final String READY = "iif(window_end IS NULL OR due_at = 0, 'waiting', 'timed')";

    private JobRows() {}

    static Jobs.Job read(Sql sql, ResultSet row) throws SQLException {
        long id = row.getLong(1);
        Json message = Sql.json(row, 3);
        Window window = null;
        if (row.getLong(9) != 0) {
            window = new Window(
                    row.getLong(8),
                    row.getLong(9),
                    row.getInt(10),
                    row.getBoolean(11),
                    WindowRows.totals(sql, id).count());
            message = WindowRows.messages(sql, id);
        }
        Jobs.Task task = new Jobs.Task(
                row.getString(2), message, Sql.json(row, 4), Objects.requireNonNullElse(row.getString(7), ""));
        return new Jobs.Job(id, task, row.getInt(5), row.getLong(6), window);
    }

    /** Whoever takes the data over has none of these claims. */
    static long dueAt(ResultSet row) throws SQLException {
        return row.getString(14).equals("claimed") ? 0 : row.getLong(12);
    }

    /** A job that is still alive has an empty error. */
    static Jobs.DeadLetter deadLetter(Sql sql, ResultSet row) throws SQLException {
        return new Jobs.DeadLetter(
                read(sql, row), Objects.requireNonNullElse(row.getString(13), ""), Instant.ofEpochMilli(dueAt(row)));
    }

    /** A job with the id 0 is given the next, which this returns. A window's messages are not stored here. */
    static long insert(Sql sql, Jobs.Job job, String state, long dueAt, @Nullable String error) throws SQLException {
        Jobs.Task task = job.task();
        Window window = job.window();
        sql.update(
                "INSERT INTO jobs (id, function, state, due_at, failures, error, context, message, timetoken, lane)"
                        + " VALUES (nullif(?, 0), ?, ?, ?, ?, ?, ?, ?, ?, nullif(?, ''))",
                job.id(),
                task.function(),
                state,
                dueAt,
                job.failures(),
                error,
                task.context().bytes(),
                (window == null ? task.message() : Json.NULL).bytes(),
                job.timetoken(),
                task.lane());
        long id = sql.number("SELECT last_insert_rowid()");
        if (window != null) {
            sql.update(
                    "UPDATE jobs SET window_start = ?, window_end = ?, part = ?, last_part = ? WHERE id = ?",
                    window.start(),
                    window.end(),
                    window.part(),
                    window.last(),
                    id);
        }
        return id;
    }

    static boolean isClaimed(Sql sql, long id) throws SQLException {
        return sql.number("SELECT count(*) FROM jobs WHERE id = ? AND state = 'claimed'", id) > 0;
    }

    static boolean isLaneBusy(Sql sql, Jobs.Task task) throws SQLException {
        return !task.lane().isEmpty()
                && sql.number("SELECT EXISTS (SELECT 1" + IN_LANE + ")", task.function(), task.lane()) == 1;
    }

    /** Makes the oldest job of a lane its head, unless the head is claimed. Says whether that changed anything. */
    static boolean chooseHead(Sql sql, String function, String lane) throws SQLException {
        record Member(long id, String state) {}
        Sql.Row<Member> reader = row -> new Member(row.getLong(1), row.getString(2));
        Member oldest = lane.isEmpty()
                ? null
                : sql.first(reader, "SELECT id, state" + IN_LANE + " ORDER BY id LIMIT 1", function, lane)
                        .orElse(null);
        if (oldest == null || !oldest.state().equals("queued")) {
            return false;
        }
        Optional<Member> head = sql.first(
                reader, "SELECT id, state" + IN_LANE + " AND state != 'queued' ORDER BY id LIMIT 1", function, lane);
        if (head.isPresent() && head.get().state().equals("claimed")) {
            return false;
        } else if (head.isPresent()) {
            sql.update(
                    "UPDATE jobs SET state = 'queued' WHERE id = ?", head.get().id());
        }
        return promote(sql, function, lane);
    }

    /** For a lane whose head has gone. Says whether it has a new one. */
    static boolean promote(Sql sql, String function, String lane) throws SQLException {
        return !lane.isEmpty()
                && sql.update(
                                "UPDATE jobs SET state = " + READY + " WHERE id = (SELECT id" + IN_LANE
                                        + " ORDER BY id LIMIT 1)",
                                function,
                                lane)
                        > 0;
    }

    /** Returns how many rows it deleted: 1 or 0. */
    static int delete(Sql sql, long id, boolean isWindow) throws SQLException {
        if (isWindow) {
            sql.update("DELETE FROM window_messages WHERE job = ?", id);
        }
        return sql.update("DELETE FROM jobs WHERE id = ?", id);
    }
}
