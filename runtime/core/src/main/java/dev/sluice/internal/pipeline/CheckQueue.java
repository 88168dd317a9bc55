package dev.sluice.internal.pipeline;

import dev.sluice.internal.concurrent.Workers;
import dev.sluice.internal.pipeline.MessageCheck.CheckResult;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The checks that wait for a worker. They are in lanes, by their rule, their message's size and whether they have proved
 * costly, and each lane gets an equal share of steps. So a flood holds up little but its own lane.
 *
 * <p>This is fair queueing on a clock that counts steps: a check is due when its lane, served alone, would finish it.
 */
final class CheckQueue {
    /** How many checks may be in a lane before those that can be refused are. */
    static final int MAX_IN_LANE = 32;

    /** As many as there are workers. No more are handed over, so that other work never waits behind this queue. */
    private static final int MAX_SERVERS = Workers.THREADS;

    private final Executor workers;
    private final TreeSet<QueuedCheck<?>> waiting = new TreeSet<>(
            Comparator.<QueuedCheck<?>>comparingLong(check -> check.due).thenComparingLong(check -> check.number));
    private final Map<CheckLane, LaneLoad> lanes = new HashMap<>();
    private long now;
    private long submitted;
    private int servers;

    CheckQueue(Executor workers) {
        this.workers = workers;
    }

    /** The result fails with {@link NotCheckedException} if the check is refused or withdrawn. */
    <T> CompletableFuture<CheckResult<T>> submit(QueuedCheck<T> check, boolean refusable) {
        synchronized (this) {
            LaneLoad load = lanes.getOrDefault(check.lane, new LaneLoad(0, now));
            if (refusable && load.count() >= MAX_IN_LANE) {
                return CompletableFuture.failedFuture(
                        new NotCheckedException("too many messages that are costly to check are waiting"));
            }
            check.due = Math.max(now, load.lastDue()) + check.steps;
            check.number = ++submitted;
            lanes.put(check.lane, new LaneLoad(load.count() + 1, check.due));
            waiting.add(check);
            if (servers == MAX_SERVERS) {
                return check.result;
            }
            servers++;
        }
        workers.execute(this::serve);
        return check.result;
    }

    /** Does nothing unless it is waiting. */
    void withdraw(QueuedCheck<?> check) {
        if (remove(check)) {
            check.result.completeExceptionally(new NotCheckedException("its sender has left"));
        }
    }

    private synchronized boolean remove(QueuedCheck<?> check) {
        if (!waiting.remove(check)) {
            return false;
        }
        LaneLoad load = Objects.requireNonNull(lanes.remove(check.lane));
        if (load.count() > 1) {
            lanes.put(check.lane, new LaneLoad(load.count() - 1, load.lastDue()));
        }
        return true;
    }

    private void serve() {
        for (QueuedCheck<?> check = takeOrRetire(); check != null; check = takeOrRetire()) {
            check.run();
            if (passOn()) {
                return;
            }
        }
    }

    private synchronized @Nullable QueuedCheck<?> takeOrRetire() {
        if (waiting.isEmpty()) {
            servers--;
            return null;
        }
        QueuedCheck<?> check = waiting.first();
        remove(check);
        now = check.due;
        return check;
    }

    /** Goes to the back of the workers' queue. False if they run tasks on the caller's stack, which must not grow. */
    private boolean passOn() {
        Thread caller = Thread.currentThread();
        AtomicBoolean calling = new AtomicBoolean(true);
        workers.execute(() -> {
            if (!Thread.currentThread().equals(caller) || !calling.getAndSet(false)) {
                serve();
            }
        });
        return calling.getAndSet(false);
    }

    /** One attempt at a check. Its place is guarded by the queue's lock. */
    static final class QueuedCheck<T> {
        private final MessageCheck<T> check;
        private final long steps;
        private final CheckLane lane;
        private final CompletableFuture<CheckResult<T>> result = new CompletableFuture<>();
        private long due;
        private long number;

        QueuedCheck(MessageCheck<T> check, long steps, boolean costly) {
            this.check = check;
            this.steps = steps;
            int sizeClass = Integer.numberOfLeadingZeros(check.message().bytes().length);
            this.lane = new CheckLane(check.rule(), costly ? 0 : sizeClass, costly);
        }

        private void run() {
            try {
                result.complete(check.attempt(steps));
            } catch (RuntimeException | Error e) {
                result.completeExceptionally(e);
            }
        }
    }

    private record CheckLane(Object rule, int sizeClass, boolean costly) {}

    private record LaneLoad(int count, long lastDue) {}

    /** A check that was never made. */
    static final class NotCheckedException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private NotCheckedException(String why) {
            super(why, null, false, false);
        }

        String why() {
            return "the message was not checked: " + getMessage();
        }
    }
}
