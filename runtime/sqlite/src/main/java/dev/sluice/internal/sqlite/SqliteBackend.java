package dev.sluice.internal.sqlite;

import dev.sluice.api.Json;
import dev.sluice.api.port.KeyValue;
import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.concurrent.Resources;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Contents;
import dev.sluice.internal.store.Durability;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.Table;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** A database in write-ahead-log mode, with one connection that writes and one that reads history beside it. */
public final class SqliteBackend implements Backend {
    public static final String FILE_NAME = "sluice.db";

    private static final String SNAPSHOT_PREFIX = "sluice-snapshot-";
    /** The size of a trial write: more than would fit in the free pages of a file on a full disk. */
    private static final int PROBE_BYTES = 1 << 20;

    private static final Duration SWEEP_INTERVAL = Duration.ofSeconds(10);
    /** Rows deleted in one go, so that publishes are never held up for long. */
    private static final int SWEEP_ROWS = 500;

    private final Resources resources;

    private final Transactions writer;
    private final SqliteLog log;
    private final SqliteKeyValue keyValue;
    private final SqliteJobs jobs;
    private final Checkpoints checkpoints;
    private final Path file;
    private final InstantSource clock;
    private final AtomicBoolean probing = new AtomicBoolean();
    private final Map<String, Table> tables = new ConcurrentHashMap<>();

    /**
     * Opens the data in {@code folder}, creating both if need be.
     *
     * @throws StoreException saying why that cannot be done
     */
    public static SqliteBackend open(Path folder, Durability durability, InstantSource clock) {
        Resources resources = new Resources();
        try {
            Files.createDirectories(folder);
            resources.onClose(FolderLock.take(folder));
            return new SqliteBackend(folder.resolve(FILE_NAME), durability, clock, resources);
        } catch (IOException | SQLException | StoreException e) {
            resources.close();
            String cannotOpen = "cannot open the data folder " + folder + ": ";
            throw switch (e) {
                case StoreException explained -> explained;
                case AccessDeniedException _ -> new StoreException(cannotOpen + "permission denied");
                case FileAlreadyExistsException _ -> new StoreException(cannotOpen + "it is a file");
                default -> new StoreException(cannotOpen + e.getMessage());
            };
        }
    }

    private SqliteBackend(Path file, Durability durability, InstantSource clock, Resources resources)
            throws SQLException, IOException {
        this.resources = resources;
        String url = "jdbc:sqlite:" + file.toUri();
        RandomAccessFile database = resources.add(new RandomAccessFile(file.toFile(), "rw"));
        Sql writing = resources.add(new Sql(url));
        Format.upgrade(writing, file.toString());
        String syncing =
                "PRAGMA synchronous = " + (durability == Durability.FSYNC ? "FULL; PRAGMA fullfsync = ON" : "NORMAL");
        writing.script("PRAGMA journal_mode = WAL; " + syncing + "; " + Checkpoints.WRITER_SETTINGS);
        long lastTimetoken = SqliteLog.lastTimetoken(writing);
        Map<String, Jobs.Counts> jobsLeft = SqliteJobs.recover(writing);
        removeSnapshots(file);
        this.file = file;
        this.clock = clock;
        writer = resources.add(new Transactions("sqlite-writer", writing));
        log = new SqliteLog(
                writer, resources.add(new Transactions("sqlite-reader", new Sql(url))), clock, lastTimetoken);
        keyValue = new SqliteKeyValue(writer, clock);
        jobs = new SqliteJobs(writer, log, clock, jobsLeft);
        Sql copying = resources.add(new Sql(url));
        copying.script(syncing);
        checkpoints = resources.add(new Checkpoints(copying, database, writer));
        resources.onClose(new Loop("sqlite-sweeper", this::startSweep).startAfter(SWEEP_INTERVAL));
    }

    /** Those that a killed process left behind. */
    private static void removeSnapshots(Path file) throws IOException {
        try (DirectoryStream<Path> snapshots =
                Files.newDirectoryStream(file.toAbsolutePath().resolveSibling(""), SNAPSHOT_PREFIX + "*")) {
            for (Path snapshot : snapshots) {
                Files.delete(snapshot);
            }
        }
    }

    private long startSweep() {
        // The writer logs a failure, and the next sweep tries again.
        var _ = sweep();
        return SWEEP_INTERVAL.toNanos();
    }

    /** Frees the space of all that has expired. Reads never show expired data, swept or not. */
    CompletableFuture<Void> sweep() {
        CompletableFuture<Void> done = new CompletableFuture<>();
        sweepSome(done);
        return done;
    }

    private void sweepSome(CompletableFuture<Void> done) {
        var _ = writer.submit(sql -> Math.max(log.sweep(sql, SWEEP_ROWS), keyValue.sweep(sql, SWEEP_ROWS)))
                .whenComplete((deleted, failure) -> {
                    if (failure != null) {
                        done.completeExceptionally(failure);
                    } else if (deleted < SWEEP_ROWS) {
                        done.complete(null);
                    } else {
                        sweepSome(done);
                    }
                });
    }

    @Override
    public MessageLog messages() {
        return log;
    }

    @Override
    public KeyValue keyValue() {
        return keyValue;
    }

    @Override
    public Table table(String name) {
        return tables.computeIfAbsent(name, _ -> new SqliteTable(writer, name));
    }

    @Override
    public Jobs jobs() {
        return jobs;
    }

    @Override
    public Contents contents() {
        return new SqliteContents(writer, log);
    }

    @Override
    public boolean isShared() {
        return false;
    }

    @Override
    public InstantSource clock() {
        return clock;
    }

    @Override
    public Path snapshot() {
        Path copy = file.resolveSibling(SNAPSHOT_PREFIX + UUID.randomUUID());
        try (Sql sql = new Sql("jdbc:sqlite:" + file.toUri())) {
            sql.update("VACUUM INTO ?", copy.toString());
            try (Sql copied = new Sql("jdbc:sqlite:" + copy.toUri())) {
                SqliteContents.removeTokens(copied);
            }
            return copy;
        } catch (SQLException e) {
            var _ = copy.toFile().delete();
            throw new StoreException("the copy could not be made in the data folder: " + e.getMessage());
        }
    }

    /** Throws a {@link StoreException} unless the file is a whole database. */
    public static void checkSnapshot(Path copy) {
        try (Sql sql = new Sql("jdbc:sqlite:" + copy.toUri())) {
            if (sql.number("PRAGMA user_version") == 0
                    || !sql.list(row -> row.getString(1), "PRAGMA quick_check").equals(List.of("ok"))) {
                throw new SQLException("it is not whole");
            }
        } catch (SQLException e) {
            throw new StoreException("the copy is damaged: " + e.getMessage());
        }
    }

    /** A server that is not ready is sent no writes, so it tries one of its own to learn that the disk is mended. */
    @Override
    public boolean isReady() {
        // Read once, or the answer would depend on whether the probe has been quick enough.
        boolean healthy = writer.isHealthy();
        if (!healthy && probing.compareAndSet(false, true)) {
            var _ = keyValue.set("", Json.trusted("\"" + " ".repeat(PROBE_BYTES) + "\""), Duration.ZERO)
                    .thenCompose(_ ->
                            writer.update("DELETE FROM kv_values WHERE key = '' AND expires_at <= ?", clock.millis()))
                    .whenComplete((_, _) -> probing.set(false));
        }
        return healthy;
    }

    /** SQLite skips an update that changes nothing, but writes the pages that a row has come and gone from. */
    @Override
    public CompletableFuture<?> tryWrite() {
        return writer.submit(sql -> sql.update("INSERT INTO records VALUES ('', '', x'')")
                + sql.update("DELETE FROM records WHERE name = '' AND key = ''"));
    }

    /** For tests, which do not wait for the timer. */
    void checkpoint() {
        checkpoints.run();
    }

    /** For tests, which have no other way to make the writer's disk full. */
    CompletableFuture<Long> limitPages(long pages) {
        return writer.submit(sql -> sql.number("PRAGMA max_page_count = " + pages));
    }

    @Override
    public void close() {
        resources.close();
    }
}
