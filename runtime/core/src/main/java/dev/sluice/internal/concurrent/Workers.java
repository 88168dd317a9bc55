package dev.sluice.internal.concurrent;

import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Threads for work that is too long for an event loop: costly filters and schemas, inflating, and encoding large replies.
 * There are few, so that such work cannot take every core. Tasks run in order of arrival, so long work must come in
 * slices of a few milliseconds. The queue holds only what the memory account has admitted.
 */
public final class Workers implements Executor, AutoCloseable {
    public static final int THREADS = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);

    /** Enough for a recursive schema on a message that nests as deep as is allowed. */
    private static final long STACK_BYTES = 16 << 20;

    private final Threads threads = new Threads("worker", STACK_BYTES);
    private final ThreadPoolExecutor pool =
            new ThreadPoolExecutor(THREADS, THREADS, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), threads);

    public Workers() {
        pool.allowCoreThreadTimeOut(true);
    }

    @Override
    public void execute(Runnable task) {
        pool.execute(task);
    }

    @Override
    public void close() {
        Threads.releaseWhenIdle(pool);
        threads.awaitEnd();
    }
}
