package dev.sluice.store.sqlite;

import dev.sluice.api.port.KeyValue;
import dev.sluice.store.Backend;
import dev.sluice.store.MessageLog;
import dev.sluice.store.StoreException;
import dev.sluice.store.Table;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A database in write-ahead-log mode, with one connection that writes and one that reads history beside it. */
public final class SqliteBackend implements Backend {
    public static final String FILE_NAME = "sluice.db";

    private static final Logger LOG = LoggerFactory.getLogger(SqliteBackend.class);
    private static final int SWEEP_SECONDS = 10;
    /** Rows deleted in one go, so that publishes are never held up for long. */
    private static final int SWEEP_ROWS = 500;

    /** In the order they must be closed. */
    private final Deque<AutoCloseable> resources;

    private final Transactions writer;
    private final SqliteLog log;
    private final SqliteKeyValue keyValue;
    private final Map<String, Table> tables = new ConcurrentHashMap<>();

    /**
     * Opens the data in {@code folder}, creating both if need be.
     *
     * @throws StoreException saying why that cannot be done
     */
    public static SqliteBackend open(Path folder, Durability durability, InstantSource clock) {
        Deque<AutoCloseable> resources = new ArrayDeque<>();
        try {
            Files.createDirectories(folder);
            resources.push(FolderLock.take(folder));
            return new SqliteBackend(folder.resolve(FILE_NAME), durability, clock, resources);
        } catch (IOException | SQLException | StoreException e) {
            closeAll(resources);
            String cannotOpen = "cannot open the data folder " + folder + ": ";
            throw switch (e) {
                case StoreException explained -> explained;
                case AccessDeniedException _ -> new StoreException(cannotOpen + "permission denied");
                case FileAlreadyExistsException _ -> new StoreException(cannotOpen + "it is a file");
                default -> new StoreException(cannotOpen + e.getMessage());
            };
        }
    }

    private SqliteBackend(Path file, Durability durability, InstantSource clock, Deque<AutoCloseable> resources)
            throws SQLException {
        this.resources = resources;
        String url = "jdbc:sqlite:" + file.toUri();
        Sql writing = keep(new Sql(url));
        Format.upgrade(writing, file.toString());
        writing.script("PRAGMA journal_mode = WAL; PRAGMA synchronous = "
                + (durability == Durability.FSYNC ? "FULL; PRAGMA fullfsync = ON" : "NORMAL"));
        long lastTimetoken = SqliteLog.lastTimetoken(writing);
        writer = keep(new Transactions("sqlite-writer", writing));
        log = new SqliteLog(writer, keep(new Transactions("sqlite-reader", new Sql(url))), clock, lastTimetoken);
        keyValue = new SqliteKeyValue(writer, clock);
        sweepRegularly();
    }

    private <T extends AutoCloseable> T keep(T resource) {
        resources.push(resource);
        return resource;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The writer logs a failure, and the next sweep tries again.
    private void sweepRegularly() {
        ScheduledExecutorService timer = keep(Executors.newSingleThreadScheduledExecutor(
                Thread.ofPlatform().name("sqlite-sweeper").daemon().factory()));
        timer.scheduleWithFixedDelay(this::sweep, SWEEP_SECONDS, SWEEP_SECONDS, TimeUnit.SECONDS);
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
    public boolean isReady() {
        return writer.isHealthy();
    }

    @Override
    public void close() {
        closeAll(resources);
    }

    private static void closeAll(Deque<AutoCloseable> resources) {
        while (!resources.isEmpty()) {
            try {
                resources.pop().close();
            } catch (Exception e) {
                LOG.warn("Could not close the store cleanly", e);
            }
        }
    }
}
