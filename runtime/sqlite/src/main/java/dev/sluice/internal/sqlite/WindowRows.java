package dev.sluice.internal.sqlite;

import dev.sluice.api.Json;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.Window;
import java.sql.SQLException;

/** The messages of windows. Each is a row that carries the totals so far, so adding one never rewrites another. */
final class WindowRows {
    record Totals(int count, long bytes) {}

    /** The job that a message joined, and whether it was made for it. */
    record Joined(long job, boolean isNew) {}

    private record NewestJob(long id, long end, int part, boolean hasGreaterContext) {}

    private WindowRows() {}

    static Joined join(Sql sql, Jobs.Task task, Window window, long timetoken) throws SQLException {
        byte[] message = task.message().bytes();
        NewestJob newest = sql.first(
                        row -> new NewestJob(row.getLong(1), row.getLong(2), row.getInt(3), row.getBoolean(4)),
                        "SELECT id, window_end, part, context > ?3" + JobRows.IN_LANE + " ORDER BY id DESC LIMIT 1",
                        task.function(),
                        task.lane(),
                        task.context().bytes())
                .orElse(null);
        int part = 1;
        if (newest != null && newest.end() == window.end()) {
            Totals before = totals(sql, newest.id());
            if (Window.holds(before.count() + 1, before.bytes() + message.length)) {
                insert(sql, newest.id(), new Totals(before.count() + 1, before.bytes() + message.length), message);
                if (newest.hasGreaterContext()) {
                    sql.update(
                            "UPDATE jobs SET context = ? WHERE id = ?",
                            task.context().bytes(),
                            newest.id());
                }
                return new Joined(newest.id(), false);
            }
            sql.update("UPDATE jobs SET last_part = false WHERE id = ?", newest.id());
            part = newest.part() + 1;
        }
        Jobs.Job job = new Jobs.Job(0, task, 0, timetoken, new Window(window.start(), window.end(), part, true, 0));
        long id = JobRows.insert(sql, job, newest == null ? "timed" : "queued", window.end(), null);
        insert(sql, id, new Totals(1, message.length), message);
        return new Joined(id, true);
    }

    static void insert(Sql sql, long job, Totals totals, byte[] piece) throws SQLException {
        sql.update("INSERT INTO window_messages VALUES (?, ?, ?, ?)", job, totals.count(), totals.bytes(), piece);
    }

    static Totals totals(Sql sql, long job) throws SQLException {
        return sql.first(
                        row -> new Totals(row.getInt(1), row.getLong(2)),
                        "SELECT count, bytes FROM window_messages WHERE job = ? ORDER BY count DESC LIMIT 1",
                        job)
                .orElseThrow();
    }

    static Json messages(Sql sql, long job) throws SQLException {
        return Window.join(sql.list(
                row -> Sql.json(row, 1).bytes(),
                "SELECT message FROM window_messages WHERE job = ? ORDER BY count",
                job));
    }
}
