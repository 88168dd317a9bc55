package dev.sluice.internal.cases;

import dev.sluice.internal.manifest.Binding;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.Schedule;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.sandbox.SimulatedTime;
import dev.sluice.internal.server.Offline;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;

/**
 * Moves one case's clock from each moment when something is due to the next, and only when all else has come to rest.
 * At a moment, jobs and intervals go first, and then timers, one at a time in the order that they were set.
 */
final class Timeline {
    /** How many times one step may stop for a job or an interval. Timeouts bound the timers. */
    private static final int MAX_STOPS = 20_000;

    private final SimulatedTime time;
    private final Pipeline pipeline;
    private final Offline.Store store;
    private final CaseSandboxes sandboxes;
    private final CaseRuns runs;
    private final List<FunctionSpec> functions;

    /** In Unix milliseconds. A function that is running has none. */
    private final Map<String, Long> nextIntervals = new ConcurrentHashMap<>();

    Timeline(
            SimulatedTime time,
            Pipeline pipeline,
            Offline.Store store,
            CaseSandboxes sandboxes,
            CaseRuns runs,
            List<FunctionSpec> functions) {
        this.time = time;
        this.pipeline = pipeline;
        this.store = store;
        this.sandboxes = sandboxes;
        this.runs = runs;
        this.functions = functions;
        functions.forEach(this::planInterval);
    }

    void advance(Duration by, CaseRecord record) {
        long end = time.elapsed() + by.toMillis();
        run(end, () -> !sandboxes.loadFailures().isEmpty(), record);
        time.moveTo(end);
    }

    /** Lets as much time pass as it takes. */
    void runUntil(BooleanSupplier isDone, CaseRecord record) {
        while (run(Long.MAX_VALUE, isDone, record) && !isDone.getAsBoolean()) {
            // Nothing is due, so what is left is on a thread that the clock does not count.
            pause();
        }
    }

    /** Returns false if it gave up. */
    private boolean run(long end, BooleanSupplier isDone, CaseRecord record) {
        int stops = 0;
        for (settle(); !isDone.getAsBoolean(); settle()) {
            if (time.fireNext()) {
                continue;
            }
            long work = nextWork();
            long next = Math.min(work, time.nextTimer().orElse(Long.MAX_VALUE));
            if (next == Long.MAX_VALUE || next > end) {
                break;
            } else if (next == work && ++stops > MAX_STOPS) {
                record.mishaps.add("advance: things came due more than " + MAX_STOPS + " times; advance by less");
                return false;
            }
            time.moveTo(next);
            if (next == work) {
                runs.unprompted(this::startDueWork);
            }
        }
        return true;
    }

    /** When the next job or interval is due, as time elapsed. */
    private long nextWork() {
        return LongStream.concat(
                        store.nextDue().get().stream(),
                        nextIntervals.values().stream().mapToLong(due -> due))
                .flatMap(due -> time.elapsedAt(due).stream())
                .min()
                .orElse(Long.MAX_VALUE);
    }

    private void startDueWork() {
        settle();
        for (FunctionSpec function : functions) {
            if (nextIntervals.getOrDefault(function.name(), Long.MAX_VALUE) <= time.millis()) {
                nextIntervals.remove(function.name());
                var _ = Offline.runInterval(pipeline, function.name()).thenRun(() -> planInterval(function));
                settle();
            }
        }
    }

    private void planInterval(FunctionSpec function) {
        if (function.binding() instanceof Binding.Timer(Schedule schedule)) {
            nextIntervals.put(
                    function.name(), schedule.nextAfter(time.instant()).toEpochMilli());
        }
    }

    /** Returns once nothing more can happen until the clock moves. */
    private void settle() {
        while (!hasSettled()) {
            if (runs.areRunningAway()) {
                pipeline.afterWork().close();
            }
        }
    }

    /** It looks at one thing after another, so the answer holds only if no sandbox took a thread meanwhile. */
    private boolean hasSettled() {
        long begun = time.tasksBegun();
        if (!awaitNoTasks()) {
            // A thread that will not stop is never given up.
            return pipeline.invoker().isIdle()
                    && !sandboxes.restrictions().isEmpty()
                    && !pipeline.afterWork().isBusy();
        }
        boolean hasJobs = pipeline.afterWork().isBusy();
        boolean isIdle = pipeline.invoker().isIdle();
        if (!isIdle && time.isRealWorkAwaited()) {
            pause();
            return false;
        }
        return !(hasJobs && isIdle) && time.tasksBegun() == begun;
    }

    private boolean awaitNoTasks() {
        try {
            return time.awaitNoTasks();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the test was interrupted");
        }
    }

    private static void pause() {
        LockSupport.parkNanos(100_000);
    }

    /** Ends the invocations that are still waiting for the clock, which would otherwise keep their sandboxes. */
    void stop() {
        pipeline.afterWork().close();
        while (time.timeOutAll()
                && !Thread.currentThread().isInterrupted()
                && sandboxes.restrictions().isEmpty()) {
            settle();
        }
    }
}
