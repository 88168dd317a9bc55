package dev.sluice.internal.concurrent;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import org.slf4j.LoggerFactory;

/**
 * A thread that does the same work again and again, with a pause after each round. It outlives whatever a round throws,
 * and {@link #failing} names it if that keeps happening.
 */
public final class Loop implements AutoCloseable {
    /** After this many failed rounds in a row, it is more than a moment's lack of memory. */
    static final int FAILURES_IN_A_ROW = 10;

    private static final long PAUSE_AFTER_FAILURE_NANOS = 100_000_000;

    /** Of the whole process, since a restart of the process is the remedy, and so that no loop can be left out. */
    private static final Set<Loop> RUNNING = ConcurrentHashMap.newKeySet();

    private final String name;

    private final Threads threads;
    private final Thread thread;
    private final LongSupplier round;
    private volatile boolean closed;
    private volatile long firstPauseNanos;
    private final AtomicInteger failures = new AtomicInteger();

    /** {@code round} gives the nanoseconds to wait before the next. */
    public Loop(String name, LongSupplier round) {
        this.name = name;
        this.round = round;
        this.threads = new Threads(name);
        this.thread = threads.newThread(this::run);
    }

    public Loop start() {
        thread.start();
        RUNNING.add(this);
        return this;
    }

    public Loop startAfter(Duration pause) {
        firstPauseNanos = pause.toNanos();
        return start();
    }

    /** The names of the loops that have died or keep failing. */
    public static List<String> failing() {
        return RUNNING.stream()
                .filter(Loop::isFailing)
                .map(loop -> loop.name)
                .distinct()
                .sorted()
                .toList();
    }

    private boolean isFailing() {
        return (!thread.isAlive() || failures.get() >= FAILURES_IN_A_ROW) && !closed;
    }

    /** Cuts the pause short. */
    public void wake() {
        LockSupport.unpark(thread);
    }

    private void run() {
        LockSupport.parkNanos(firstPauseNanos);
        while (!closed) {
            LockSupport.parkNanos(runRound());
            // Left set, it would cut every pause short.
            var _ = Thread.interrupted();
        }
    }

    private long runRound() {
        try {
            long pause = round.getAsLong();
            failures.set(0);
            // The round may have used up the wake-up from close().
            return closed ? 0 : pause;
        } catch (RuntimeException | Error e) {
            report(failures.incrementAndGet(), e);
            return PAUSE_AFTER_FAILURE_NANOS;
        }
    }

    private void report(int inARow, Throwable failure) {
        try {
            if (inARow == 1) {
                LoggerFactory.getLogger(Loop.class).error("{} failed, and will try again", name, failure);
            } else if (inARow == FAILURES_IN_A_ROW) {
                LoggerFactory.getLogger(Loop.class)
                        .error("{} keeps failing, so the server is not healthy", name, failure);
            }
        } catch (RuntimeException | Error e) {
            // With no room even to say so, going on matters more.
        }
    }

    /** Closes it without waiting for a round that is blocked. */
    public void interruptAndClose() {
        closed = true;
        thread.interrupt();
        close();
    }

    /** Waits for the round that is under way. */
    @Override
    public void close() {
        closed = true;
        RUNNING.remove(this);
        wake();
        threads.awaitEnd();
    }
}
