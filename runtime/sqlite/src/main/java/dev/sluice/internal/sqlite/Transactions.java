package dev.sluice.internal.sqlite;

import com.sun.management.ThreadMXBean;
import dev.sluice.api.ModuleException;
import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.store.StoreException;
import java.lang.management.ManagementFactory;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteException;

/**
 * A connection and the one thread that uses it.
 *
 * <p>The thread takes all the work that is waiting, runs it in order in one transaction, commits, and only then
 * completes the results. That is group commit with no timer: a lone write commits at once, and under load the batches
 * grow by themselves. If the transaction fails, all of its work fails. Work may refuse alone by throwing a
 * {@link ModuleException} before it has changed anything.
 */
final class Transactions implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Transactions.class);
    private static final int MAX_WAITING = 65_536;
    /** Keeps one transaction to a few milliseconds. */
    private static final int MAX_BATCH = 1024;

    /** Results wait for the commit, so a transaction also ends once its work has allocated this much. */
    private static final long MAX_BATCH_BYTES = 16 << 20;

    /** What changing a row is taken to add to the log, besides its content. At worst it is a few pages. */
    private static final long BYTES_PER_ROW = 2048;

    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private final Sql sql;
    private final Damage damage;
    private final LongSupplier maxWrittenBytes;
    private final BlockingQueue<Task<?>> waiting = new ArrayBlockingQueue<>(MAX_WAITING);
    private final Task<?> last = new Task<>(_ -> true);
    private final Loop loop;
    private final List<Task<?>> batch = new ArrayList<>(); // Only the thread touches it.
    private final ReentrantLock transactionLock = new ReentrantLock(true);
    private final List<Runnable> afterCommit = new ArrayList<>(); // Only the thread touches it.
    private volatile boolean healthy = true;
    private boolean closed; // Guarded by this.

    /** A transaction takes no more work once it has written {@code maxWrittenBytes}. */
    Transactions(String threadName, Sql sql, Damage damage, LongSupplier maxWrittenBytes) {
        this.sql = sql;
        this.damage = damage;
        this.maxWrittenBytes = maxWrittenBytes;
        loop = new Loop(threadName, this::serve).start();
    }

    /** For work to call: runs {@code action} if its transaction commits, before any result is completed. */
    void afterCommit(Runnable action) {
        afterCommit.add(action);
    }

    synchronized <T extends @Nullable Object> CompletableFuture<T> submit(Sql.Work<T> work) {
        // One slot in the queue stays free for the task that close() adds.
        if (closed || waiting.remainingCapacity() <= 1) {
            return CompletableFuture.failedFuture(
                    new StoreException(closed ? "the store is closed" : "the store has too much work waiting"));
        }
        Task<T> task = new Task<>(work);
        waiting.add(task);
        return task.result;
    }

    /** Submits one statement whose count of rows does not matter. */
    CompletableFuture<Void> update(String statement, @Nullable Object... parameters) {
        return submit(connection -> connection.update(statement, parameters)).thenAccept(_ -> {});
    }

    @FunctionalInterface
    interface Maintenance {
        void run() throws SQLException;
    }

    /** Runs on the caller's thread, between two transactions. */
    void pauseFor(Maintenance maintenance) throws SQLException {
        transactionLock.lock();
        try {
            maintenance.run();
        } finally {
            transactionLock.unlock();
        }
    }

    /** Whether a write has committed since the last failure. A read proves nothing about a full disk. */
    boolean isHealthy() {
        return healthy;
    }

    private long serve() {
        // What an Error left unanswered in the last round.
        batch.forEach(Task::abandon);
        batch.clear();
        if (last.result.isDone()) {
            return Long.MAX_VALUE;
        }
        try {
            batch.add(waiting.take());
        } catch (InterruptedException e) {
            return 0;
        }

        transactionLock.lock();
        try {
            transact();
        } finally {
            transactionLock.unlock();
        }
        return 0;
    }

    private void transact() {
        long changedBefore = sql.rowsChanged();
        try {
            afterCommit.clear();
            sql.update("BEGIN");
            runBatch();
            sql.update("COMMIT");
        } catch (SQLException | RuntimeException e) {
            StoreException failure = rollBack(e);
            batch.forEach(task -> task.result.completeExceptionally(failure));
            return;
        } catch (Error e) {
            var _ = rollBack(e);
            throw e;
        }
        if (!healthy && sql.rowsChanged() > changedBefore) {
            LOG.info("The store takes writes again");
            healthy = true;
        }
        for (Runnable action : afterCommit) {
            try {
                action.run();
            } catch (RuntimeException | Error e) {
                LOG.error("A listener to the store failed", e);
            }
        }
        afterCommit.clear();
        batch.forEach(Task::complete);
    }

    /** Runs the first task, and as many as fit of those that are waiting with it. */
    private void runBatch() throws SQLException {
        int size = Math.min(MAX_BATCH, 1 + waiting.size());
        long full = THREADS.getCurrentThreadAllocatedBytes() + MAX_BATCH_BYTES;
        long written = sql.bytesGiven() + sql.rowsChanged() * BYTES_PER_ROW + maxWrittenBytes.getAsLong();
        batch.getFirst().run(sql);
        while (batch.size() < size
                && THREADS.getCurrentThreadAllocatedBytes() < full
                && sql.bytesGiven() + sql.rowsChanged() * BYTES_PER_ROW < written) {
            batch.add(waiting.remove());
            batch.getLast().run(sql);
        }
    }

    private StoreException rollBack(Throwable cause) {
        if (healthy && !Damage.isShownBy(cause)) {
            LOG.error("The store failed", cause);
        }
        healthy = false;
        try {
            sql.forgetStatements();
            sql.script("ROLLBACK");
        } catch (SQLException e) {
            LOG.debug("SQLite had rolled back already", e);
        }
        afterCommit.clear();
        if (Damage.isShownBy(cause)) {
            return damage.note(Damage.describe(cause));
        }
        return new StoreException(cause instanceof SQLiteException e ? explain(e) : "the store failed");
    }

    private static String explain(SQLiteException failure) {
        String code = failure.getResultCode().name();
        if (code.startsWith("SQLITE_FULL")) {
            return "the disk is full";
        }
        return code.matches("SQLITE_(READONLY|IOERR|CANTOPEN).*")
                ? "the disk cannot be written; it may be full or read-only"
                : "the store failed: " + failure.getResultCode().message;
    }

    @Override
    public void close() throws SQLException {
        synchronized (this) {
            if (closed) {
                return;
            }
            closed = true;
            waiting.add(last);
        }
        last.result.handle((_, _) -> true).join();
        loop.close();
        sql.close();
    }

    private static final class Task<T extends @Nullable Object> {
        final CompletableFuture<T> result = new CompletableFuture<>();
        private final Sql.Work<T> work;
        private Runnable completion = () -> {};

        Task(Sql.Work<T> work) {
            this.work = work;
        }

        void run(Sql sql) throws SQLException {
            try {
                T value = work.run(sql);
                completion = () -> result.complete(value);
            } catch (ModuleException refusal) {
                completion = () -> result.completeExceptionally(refusal);
            }
        }

        void complete() {
            completion.run();
        }

        void abandon() {
            if (!result.isDone()) {
                result.completeExceptionally(new StoreException("the store failed"));
            }
        }
    }
}
