package dev.sluice.internal.sqlite;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.concurrent.Resources;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Commits;
import dev.sluice.internal.store.Contents;
import dev.sluice.internal.store.Durability;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoreSettings;
import dev.sluice.internal.store.Table;
import dev.sluice.internal.store.ValueStore;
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
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.LoggerFactory;

/** A database in write-ahead-log mode, with one connection that writes and one that reads history beside it. */
public final class SqliteBackend implements Backend {
    public static final String FILE_NAME = "sluice.db";

    private static final String SNAPSHOT_PREFIX = "sluice-snapshot-";
    /** The size of a trial write: more than would fit in the free pages of a file on a full disk. */
    private static final int PROBE_BYTES = 1 << 20;

    private static final Duration SWEEP_INTERVAL = Duration.ofSeconds(1);

    private final Resources resources;

    private final Transactions writer;
    private final SqliteLog log;
    private final SqliteKeyValue keyValue;
    private final SqliteJobs jobs;
    private final Checkpoints checkpoints;
    private final SqliteCommits commits;
    private final Sweeper sweeper;
    private final DiskSpace disk;
    private final Damage damage;
    private final Path file;
    private final InstantSource clock;
    private volatile boolean closed;
    private final AtomicBoolean probing = new AtomicBoolean();
    private final Map<String, Table> tables = new ConcurrentHashMap<>();

    /**
     * Opens the data in {@code folder}, creating both if need be.
     *
     * @throws StoreException saying why that cannot be done
     */
    public static SqliteBackend open(Path folder, StoreSettings settings) {
        Resources resources = new Resources();
        try {
            Files.createDirectories(folder);
            resources.onClose(FolderLock.take(folder));
            return new SqliteBackend(folder.resolve(FILE_NAME), settings, resources);
        } catch (IOException | SQLException | StoreException e) {
            resources.close();
            String cannotOpen = "cannot open the data folder " + folder + ": ";
            throw switch (e) {
                case StoreException explained -> explained;
                case AccessDeniedException _ -> new StoreException(cannotOpen + "permission denied");
                case FileAlreadyExistsException _ -> new StoreException(cannotOpen + "it is a file");
                case SQLException _
                when Damage.isShownBy(e) -> new Damage(folder.resolve(FILE_NAME)).refusal(Damage.describe(e));
                case SQLException _
                when folder.toFile().getUsableSpace() < PROBE_BYTES ->
                    new StoreException(cannotOpen + "the disk is full; free a few megabytes");
                default -> new StoreException(cannotOpen + e.getMessage());
            };
        }
    }

    private SqliteBackend(Path file, StoreSettings settings, Resources resources) throws SQLException, IOException {
        this.resources = resources;
        this.file = file;
        this.clock = settings.clock();
        damage = new Damage(file);
        damage.refuseEmptyFile();
        removeSnapshots(file);
        DatabaseFile.createIfAbsent(file);
        disk = new DiskSpace(file, settings.maxBytes(), damage);
        disk.dropBallastIfNeeded();
        resources.onClose(disk::keepRoomToStart);
        RandomAccessFile database = resources.add(new RandomAccessFile(file.toFile(), "rw"));
        Sql writing = resources.add(Sql.open(file));
        String syncing = "PRAGMA synchronous = "
                + (settings.durability() == Durability.FSYNC ? "FULL; PRAGMA fullfsync = ON" : "NORMAL");
        prepare(writing, syncing);
        long lastTimetoken = SqliteLog.lastTimetoken(writing);
        Map<String, Jobs.Counts> jobsLeft = SqliteJobs.recover(writing);
        disk.measure(writing);

        writer = resources.add(new Transactions("sqlite-writer", writing, damage, () -> disk.logBytes() / 4));
        Transactions reader = resources.add(new Transactions("sqlite-reader", Sql.open(file), damage, disk::logBytes));
        log = new SqliteLog(writer, reader, disk, clock, lastTimetoken);
        keyValue = new SqliteKeyValue(writer, disk, clock);
        jobs = new SqliteJobs(writer, disk, log, clock, jobsLeft);
        commits = new SqliteCommits(writer, disk, log, jobs, clock);
        Sql copying = resources.add(Sql.open(file));
        copying.script(syncing);
        checkpoints = resources.add(new Checkpoints(copying, database, writer, disk));
        sweeper = new Sweeper(writer, disk, checkpoints, List.of(log::sweep, keyValue::sweep, commits::sweep));
        resources.onClose(new Loop("sqlite-sweeper", this::sweepRound).startAfter(SWEEP_INTERVAL));
    }

    /** Writes nothing until the file has proved to be Sluice's, and whole. */
    private void prepare(Sql sql, String syncing) throws SQLException, IOException {
        boolean isOld = Format.needsUpgrade(sql, file.toString());
        damage.checkAtStart(sql);
        sql.script("PRAGMA journal_mode = WAL; " + syncing);
        if (isOld) {
            LoggerFactory.getLogger(SqliteBackend.class)
                    .info("Upgrading the format of {}; earlier releases will not open it", file);
            Format.upgrade(sql);
        }
        DatabaseFile.makeShrinkable(sql, file);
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

    private long sweepRound() {
        if (file.toFile().length() == 0) {
            damage.note("it has been deleted, or cut to nothing");
        }
        try {
            sweep();
        } catch (StoreException e) {
            // The writer logs it, and the next round tries again.
        }
        return SWEEP_INTERVAL.toNanos();
    }

    /** This one blocks. */
    void sweep() {
        sweeper.run(() -> !closed);
    }

    @Override
    public Commits commits() {
        return commits;
    }

    @Override
    public Space space() {
        return disk.space();
    }

    @Override
    public Optional<String> damage() {
        return damage.found();
    }

    @Override
    public MessageLog messages() {
        return log;
    }

    @Override
    public ValueStore keyValue() {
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
        return new SqliteContents(writer, disk, log);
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
    public Optional<Path> snapshot() {
        Path folder = disk.hasRoomForCopy()
                ? file.toAbsolutePath().resolveSibling("")
                : Path.of(System.getProperty("java.io.tmpdir"));
        if (folder.toFile().getUsableSpace() < space().used() + space().reserve() && !disk.hasRoomForCopy()) {
            throw new StoreException("neither the data folder nor the temporary folder has room for the copy");
        }
        Path copy = null;
        try (Sql sql = Sql.open(file)) {
            // SQLite fills a file that is empty, and this one only its owner can read.
            copy = Files.createTempFile(folder, SNAPSHOT_PREFIX, "");
            sql.update("VACUUM INTO ?", copy.toString());
            try (Sql copied = Sql.open(copy)) {
                SqliteContents.removeTokens(copied);
            }
            return Optional.of(copy);
        } catch (SQLException | IOException e) {
            var _ = copy != null && copy.toFile().delete();
            throw Damage.isShownBy(e)
                    ? damage.note(Damage.describe(e))
                    : new StoreException("the copy could not be made: " + e.getMessage());
        }
    }

    /** A server that is not ready is sent no writes, so it tries one of its own to learn that the disk is mended. */
    @Override
    public boolean isReady() {
        // Read once, or the answer would depend on whether the probe has been quick enough.
        boolean healthy = writer.isHealthy();
        if (!healthy && !space().isFullFor(Space.Writer.CLIENT) && probing.compareAndSet(false, true)) {
            var _ = writer.update(
                            "INSERT OR REPLACE INTO kv_values VALUES ('', 0, ?)",
                            ("1" + " ".repeat(PROBE_BYTES)).getBytes(UTF_8))
                    .thenCompose(_ -> writer.update("DELETE FROM kv_values WHERE key = '' AND expires_at = 0"))
                    .whenComplete((_, _) -> probing.set(false));
        }
        return healthy && damage.found().isEmpty();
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
        closed = true;
        resources.close();
    }
}
