package dev.sluice.internal.sqlite;

import static dev.sluice.internal.store.StoreException.await;

import java.sql.SQLException;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Deletes what has expired, and gives the space back to the system. Reads never show expired data, swept or not. */
final class Sweeper {
    @FunctionalInterface
    interface Part {
        /** Deletes up to {@code limit} rows, and says how many. */
        int sweep(Sql sql, int limit) throws SQLException;
    }

    /** Less free space than this, or than an eighth of the file, is kept for reuse. */
    private static final long MIN_RETURNED_PAGES = 128;

    private static final long MAX_KEPT_PAGES = 65_536;

    private final Transactions writer;
    private final DiskSpace disk;
    private final Checkpoints checkpoints;
    private final List<Part> parts;

    Sweeper(Transactions writer, DiskSpace disk, Checkpoints checkpoints, List<Part> parts) {
        this.writer = writer;
        this.disk = disk;
        this.checkpoints = checkpoints;
        this.parts = parts;
    }

    /** Blocks until it is done, or until {@code goesOn} says no. Other work is served between its steps. */
    synchronized void run(BooleanSupplier goesOn) {
        boolean shrinking = false;
        boolean hasShrunk = false;
        while (goesOn.getAsBoolean()) {
            if (!await(writer.submit(this::deleteSome))) {
                shrinking = await(writer.submit(shrinking ? this::shrinkSome : this::isWorthShrinking));
                hasShrunk |= shrinking;
                if (!shrinking) {
                    break;
                }
            }
        }
        if (hasShrunk) {
            checkpoints.truncate();
        }
    }

    /** Says whether there may be more. */
    private boolean deleteSome(Sql sql) throws SQLException {
        int room = disk.rowsPerStep();
        for (Part part : parts) {
            room -= room == 0 ? 0 : part.sweep(sql, room);
        }
        disk.measure(sql);
        return room == 0;
    }

    private boolean isWorthShrinking(Sql sql) throws SQLException {
        return sql.number("PRAGMA auto_vacuum") != 0
                && sql.number("PRAGMA freelist_count")
                        > Math.clamp(sql.number("PRAGMA page_count") / 8, MIN_RETURNED_PAGES, MAX_KEPT_PAGES);
    }

    private boolean shrinkSome(Sql sql) throws SQLException {
        long before = sql.number("PRAGMA freelist_count");
        sql.script("PRAGMA incremental_vacuum(" + disk.rowsPerStep() + ")");
        long left = sql.number("PRAGMA freelist_count");
        return left > 0 && left < before;
    }
}
