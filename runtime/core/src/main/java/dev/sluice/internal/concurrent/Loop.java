package dev.sluice.internal.concurrent;

import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import org.slf4j.LoggerFactory;

/** A thread that does the same work again and again, with a pause after each round. */
public final class Loop implements AutoCloseable {
    private static final long PAUSE_AFTER_FAILURE_NANOS = 100_000_000;

    private final Threads threads;
    private final Thread thread;
    private final LongSupplier round;
    private volatile boolean closed;

    /** {@code round} gives the nanoseconds to wait before the next. */
    public Loop(String name, LongSupplier round) {
        this.round = round;
        this.threads = new Threads(name);
        this.thread = threads.newThread(this::run);
    }

    public Loop start() {
        thread.start();
        return this;
    }

    /** Cuts the pause short. */
    public void wake() {
        LockSupport.unpark(thread);
    }

    private void run() {
        for (boolean failing = false; !closed; ) {
            try {
                LockSupport.parkNanos(round.getAsLong());
                failing = false;
            } catch (RuntimeException | Error e) {
                if (!failing) {
                    report(e);
                }
                failing = true;
                LockSupport.parkNanos(PAUSE_AFTER_FAILURE_NANOS);
            }
        }
    }

    private void report(Throwable failure) {
        try {
            LoggerFactory.getLogger(Loop.class).error("{} failed, and will try again", thread.getName(), failure);
        } catch (OutOfMemoryError e) {
            // With no room even to say so, going on matters more.
        }
    }

    /** Waits for the round that is under way. */
    @Override
    public void close() {
        closed = true;
        wake();
        threads.awaitEnd();
    }
}
