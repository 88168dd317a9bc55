package dev.sluice.internal.sqlite;

import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreDamagedException;
import dev.sluice.internal.store.StoreFullException;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.ThreadLocalRandom;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the database within its limit and its disk.
 *
 * <p>A quarter of the {@link Space#reserve} is for functions, a quarter bounds the write-ahead log, and up to a quarter is
 * a ballast file. That is given up when something else fills the disk, since even deleting needs room in the log.
 */
final class DiskSpace {
    private static final Logger LOG = LoggerFactory.getLogger(DiskSpace.class);

    private static final long MAX_UNMEASURED_BYTES = 1 << 20;
    private static final long MIN_LOG_BYTES = 512 << 10;
    private static final long MIN_BALLAST_BYTES = 1 << 20;
    private static final long MAX_BALLAST_BYTES = 32 << 20;

    private final File database;
    private final File log;
    private final File ballast;
    private final long maxBytes;
    private final Damage damage;

    private volatile Space space = Space.UNLIMITED;
    private volatile long logBytes = MIN_LOG_BYTES;

    // Only the writer's thread touches these.
    private long admissibleBytes;
    private long configuredLogBytes;

    DiskSpace(Path file, long maxBytes, Damage damage) {
        this.database = file.toFile();
        this.log = DatabaseFile.logOf(file).toFile();
        this.ballast = file.resolveSibling("reserve").toFile();
        this.maxBytes = maxBytes;
        this.damage = damage;
    }

    Space space() {
        return space;
    }

    /** What the write-ahead log should stay under. */
    long logBytes() {
        return logBytes;
    }

    /** How many rows to delete in one go, so that publishes are never held up for long and the log stays short. */
    int rowsPerStep() {
        return Math.clamp(logBytes / (16 << 10), 1, 500);
    }

    boolean isLogTooLong() {
        return log.length() > logBytes;
    }

    /** For work that is about to add so many bytes. Measuring is slow, so far from the limit it goes by estimates. */
    void admit(Sql sql, long bytes, Space.Writer writer) throws SQLException {
        if (damage.found().isPresent()) {
            throw new StoreDamagedException(damage.found().get());
        } else if (admissibleBytes <= 0 && measure(sql).isFullFor(writer)) {
            throw new StoreFullException(space);
        }
        admissibleBytes -= 2 * bytes + 256;
    }

    /** On the writer's thread. */
    Space measure(Sql sql) throws SQLException {
        long onDisk = database.length() + database.getUsableSpace();
        long heldForReserve = Math.min(log.length() + ballast.length(), new Space(0, onDisk).reserve() / 2);
        Space measured = new Space(usedBytes(sql), Math.min(maxBytes, onDisk + heldForReserve));
        admissibleBytes = Math.min(MAX_UNMEASURED_BYTES, measured.limitFor(Space.Writer.CLIENT) - measured.used());
        space = measured;
        logBytes = Math.max(MIN_LOG_BYTES, Long.highestOneBit(measured.reserve() / 4));
        if (logBytes != configuredLogBytes) {
            // The writer checkpoints by itself only when the thread that is meant to has fallen behind.
            sql.script("PRAGMA wal_autocheckpoint = %d; PRAGMA journal_size_limit = %d"
                    .formatted(logBytes / 2 / sql.number("PRAGMA page_size"), logBytes / 2));
            configuredLogBytes = logBytes;
        }
        return measured;
    }

    static long usedBytes(Sql sql) throws SQLException {
        return (sql.number("PRAGMA page_count") - sql.number("PRAGMA freelist_count")) * sql.number("PRAGMA page_size");
    }

    /** Whether the disk can hold a copy of the data for a while, and still take publishes. */
    boolean hasRoomForCopy() {
        Space now = space;
        return !new Space(now.used(), database.length() + database.getUsableSpace() - now.used())
                        .isFullFor(Space.Writer.CLIENT)
                && database.getUsableSpace() > now.used();
    }

    /** Gives up the ballast if the disk is nearly full, and says whether it did. */
    boolean dropBallastIfNeeded() {
        boolean dropped = database.getUsableSpace() < MIN_BALLAST_BYTES && ballast.delete();
        if (dropped) {
            LOG.warn("The disk is full, so the store has given up its reserve in order to go on deleting");
        }
        return dropped;
    }

    /** Grows or shrinks the ballast to suit the data. */
    void tendBallast() throws IOException {
        Space now = space;
        long wanted = Math.min(Math.clamp(now.used() / 4, MIN_BALLAST_BYTES, MAX_BALLAST_BYTES), now.reserve() / 4);
        long length = ballast.length();
        if (length < wanted / 2 && database.getUsableSpace() > wanted + now.reserve() / 2 + MIN_BALLAST_BYTES) {
            growBallastTo(wanted);
        } else if (length > 2 * wanted + MIN_BALLAST_BYTES / 8) {
            try (RandomAccessFile file = new RandomAccessFile(ballast, "rw")) {
                file.setLength(wanted);
            }
        }
    }

    /** For after the database has closed. That frees its log and its index, and the next start needs their room again. */
    void keepRoomToStart() {
        try {
            growBallastTo(MIN_LOG_BYTES);
        } catch (IOException e) {
            // It has taken all that there was.
        }
    }

    private void growBallastTo(long wanted) throws IOException {
        // Random, or a file system that compresses would set no room aside.
        byte[] filling = new byte[64 << 10];
        try (OutputStream out = new FileOutputStream(ballast, true)) {
            for (long length = ballast.length(); length < wanted; length += filling.length) {
                ThreadLocalRandom.current().nextBytes(filling);
                out.write(filling);
            }
        }
    }
}
