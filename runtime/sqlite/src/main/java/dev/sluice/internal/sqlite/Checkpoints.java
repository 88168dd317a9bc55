package dev.sluice.internal.sqlite;

import dev.sluice.internal.concurrent.Loop;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.sql.SQLException;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies the write-ahead log into the database, on a connection and a thread of its own. Left to itself SQLite does that
 * inside a commit, and every publish behind it then waits for the disk.
 */
final class Checkpoints implements AutoCloseable {

    private static final Logger LOG = LoggerFactory.getLogger(Checkpoints.class);
    private static final Duration INTERVAL = Duration.ofMillis(250);
    private static final long LONG_LOG_PAGES = 4096;
    private static final long FEW_PAGES = 64;
    private static final int MAX_PASSES = 4;

    private final Sql sql;
    private final RandomAccessFile database;
    private final Transactions writer;
    private final DiskSpace disk;
    private final Loop loop;

    /** {@code database} must stay open for as long as any connection: closing it would drop their locks. */
    Checkpoints(Sql sql, RandomAccessFile database, Transactions writer, DiskSpace disk) throws SQLException {
        // The writer is paused for some checkpoints, which must then not wait for a reader.
        sql.script("PRAGMA busy_timeout = 20");
        this.disk = disk;
        this.database = database;
        this.sql = sql;
        this.writer = writer;
        loop = new Loop("sqlite-checkpoints", () -> {
                    run();
                    return INTERVAL.toNanos();
                })
                .startAfter(INTERVAL);
    }

    /** The log starts over only once all of it is copied, so a busy writer has to pause for the last few pages. */
    synchronized void run() {
        try {
            if (disk.dropBallastIfNeeded() || disk.isLogTooLong()) {
                truncate();
            }
            disk.tendBallast();
            long pages = copy();
            if (pages < LONG_LOG_PAGES) {
                return;
            }
            long before = 0;
            for (int pass = 0; pass < MAX_PASSES && pages - before > FEW_PAGES; pass++) {
                // SQLite itself would leave all the flushing to the last pass.
                database.getFD().sync();
                before = pages;
                pages = copy();
            }
            writer.pauseFor(this::copy);
        } catch (SQLException | IOException e) {
            LOG.debug("A checkpoint failed. The log keeps the data, and the writer reports a full disk", e);
            forgetStatements();
        }
    }

    /** Gives the system back what the log holds, and what the database has freed. A reader that is under way prevents it. */
    synchronized void truncate() {
        try {
            copy();
            writer.pauseFor(() -> sql.script("PRAGMA wal_checkpoint(TRUNCATE)"));
        } catch (SQLException e) {
            LOG.debug("The log was not truncated", e);
            forgetStatements();
        }
    }

    /** Returns the length of the log, in pages. */
    private long copy() throws SQLException {
        return sql.first(row -> row.getLong(2), "PRAGMA wal_checkpoint(PASSIVE)")
                .orElseThrow();
    }

    private void forgetStatements() {
        try {
            sql.forgetStatements();
        } catch (SQLException e) {
            LOG.debug("A statement was closed already", e);
        }
    }

    @Override
    public void close() {
        loop.close();
    }
}
