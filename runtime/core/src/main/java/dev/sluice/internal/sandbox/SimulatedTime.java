package dev.sluice.internal.sandbox;

import dev.sluice.internal.script.VirtualClock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/**
 * The time of one test case. It passes only when its owner moves it, and the owner may do so only when nothing is left to
 * do but wait for it. So this also keeps count of the real work: the threads that sandboxes are using, and the invocations
 * that await something of which it knows nothing, such as a Java module's own thread.
 *
 * <p>Any thread may set a timer. One thread moves the clock and fires them.
 */
public final class SimulatedTime implements VirtualClock {
    /** A script that reads the stopwatch this often at one moment is spinning until it moves, so from then on it creeps. */
    private static final int STILL_READINGS = 1000;

    private static final double CREEP_MILLIS = 1.0 / 64;

    private record Timer(long due, long order, CompletableFuture<Boolean> result) {}

    /** The timer that ends an invocation. */
    private record Timeout(CompletableFuture<Boolean> timer, BooleanSupplier awaitsRealWork) {}

    private final boolean movesDate;
    private final Set<Timeout> timeouts = ConcurrentHashMap.newKeySet();
    private volatile Instant start;
    private volatile long elapsed;

    // Guarded by this.
    private final NavigableSet<Timer> timers =
            new TreeSet<>(Comparator.comparingLong(Timer::due).thenComparingLong(Timer::order));
    private long timersSet;
    private long tasksBegun;
    private int tasksRunning;
    private long readings;
    private double crept;

    /** Unless it {@code movesDate}, time passes for timers and timeouts alone, and it stays {@code start} for all else. */
    public SimulatedTime(Instant start, boolean movesDate) {
        this.start = start;
        this.movesDate = movesDate;
    }

    @Override
    public Instant instant() {
        return movesDate ? start.plusMillis(elapsed) : start;
    }

    /** Does something as if that long ago. It is for setting a case up, before anything else reads the clock. */
    public void backdated(Duration ago, Runnable action) {
        Instant present = start;
        start = present.minus(ago);
        try {
            action.run();
        } finally {
            start = present;
        }
    }

    /** For a clock that does not move its date by itself. Timers are left as they are. */
    public void setDate(Instant date) {
        start = date;
    }

    /** In milliseconds. */
    public long elapsed() {
        return elapsed;
    }

    /** What {@link #elapsed} will be at a Unix time. Nothing if the date never gets there. */
    public OptionalLong elapsedAt(long epochMillis) {
        return movesDate ? OptionalLong.of(epochMillis - start.toEpochMilli()) : OptionalLong.empty();
    }

    @Override
    public synchronized double stopwatch() {
        crept += ++readings > STILL_READINGS ? CREEP_MILLIS : 0;
        return elapsed + crept;
    }

    @Override
    public void setTimer(CompletableFuture<Boolean> result, long millis) {
        Timer timer = add(result, millis);
        var _ = result.whenComplete((_, _) -> remove(timer));
    }

    private synchronized Timer add(CompletableFuture<Boolean> result, long millis) {
        Timer timer = new Timer(elapsed + millis, timersSet++, result);
        timers.add(timer);
        return timer;
    }

    private synchronized void remove(Timer timer) {
        timers.remove(timer);
    }

    /** Whether every one of these is a timer that has yet to fire. */
    @SuppressWarnings("CollectionUndefinedEquality") // Identity is what is meant.
    public synchronized boolean areTimers(Collection<CompletableFuture<?>> calls) {
        return timers.stream()
                .map(Timer::result)
                .collect(Collectors.<Object>toSet())
                .containsAll(calls);
    }

    /** The timer that ends an invocation. Its sandbox completes it if the invocation drains first. */
    public CompletableFuture<Boolean> setTimeout(Duration limit, BooleanSupplier awaitsRealWork) {
        Timeout timeout = new Timeout(new CompletableFuture<>(), awaitsRealWork);
        timeouts.add(timeout);
        var _ = timeout.timer().whenComplete((_, _) -> timeouts.remove(timeout));
        setTimer(timeout.timer(), limit.toMillis());
        return timeout.timer();
    }

    /** The same threads, with their tasks counted as real work. */
    public Executor counting(Executor threads) {
        return task -> {
            beginTask();
            try {
                threads.execute(() -> {
                    try {
                        task.run();
                    } finally {
                        endTask();
                    }
                });
            } catch (RuntimeException | Error e) {
                endTask();
                throw e;
            }
        };
    }

    private synchronized void beginTask() {
        tasksBegun++;
        tasksRunning++;
    }

    private synchronized void endTask() {
        if (--tasksRunning == 0) {
            notifyAll();
        }
    }

    /** Rises whenever a sandbox takes a thread. */
    public synchronized long tasksBegun() {
        return tasksBegun;
    }

    /** Waits a little for the sandboxes to give up their threads, and says whether they have. */
    @SuppressWarnings("WaitNotInLoop") // The caller loops.
    public synchronized boolean awaitNoTasks() throws InterruptedException {
        if (tasksRunning > 0) {
            wait(5);
        }
        return tasksRunning == 0;
    }

    /** Whether an invocation awaits something that will end without this clock's moving. */
    public boolean isRealWorkAwaited() {
        return timeouts.stream().anyMatch(timeout -> timeout.awaitsRealWork().getAsBoolean());
    }

    /** What {@link #elapsed} will be when the first timer is due. */
    public synchronized OptionalLong nextTimer() {
        return timers.isEmpty()
                ? OptionalLong.empty()
                : OptionalLong.of(timers.first().due());
    }

    /** It never goes back, and fires nothing. */
    public synchronized void moveTo(long millis) {
        if (millis > elapsed) {
            elapsed = millis;
            readings = 0;
        }
    }

    /** Fires the first of the timers that are due, and says whether there was one. */
    public boolean fireNext() {
        Timer first;
        synchronized (this) {
            first = timers.isEmpty() || timers.first().due() > elapsed ? null : timers.pollFirst();
        }
        if (first != null) {
            first.result().complete(true);
        }
        return first != null;
    }

    /** Has every invocation time out now, and says whether there were any. */
    public boolean timeOutAll() {
        List<Timeout> all = List.copyOf(timeouts);
        all.forEach(timeout -> timeout.timer().complete(true));
        return !all.isEmpty();
    }
}
