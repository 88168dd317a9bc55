package dev.sluice.internal.supervision;

import dev.sluice.api.ModuleException;
import dev.sluice.internal.manifest.FunctionLimits;
import dev.sluice.internal.sandbox.Outcome.Cause;
import dev.sluice.internal.sandbox.Outcome.Failed;
import dev.sluice.internal.sandbox.WaitClock;
import dev.sluice.internal.text.Quantities;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What one invocation has used of its limits. An overrun is remembered, so a script cannot catch its way past it. */
final class Budget {
    private final FunctionLimits limits;
    private final @Nullable WaitClock waits;
    private final WarmUp warmUp;

    // Written between entries; publishing an entry to the watchdog publishes these too.
    private long deadline = Long.MAX_VALUE;
    private @Nullable WaitClock pauses;
    private long cpuNanos;
    private long allocatedBytes;

    // Guarded by this, since a module may use a port from any thread.
    private int publishes;
    private int xhrCalls;
    private int kvCalls;

    private volatile @Nullable Failed overrun;

    Budget(FunctionLimits limits, @Nullable WaitClock waits, WarmUp warmUp) {
        this.warmUp = warmUp;
        this.limits = limits;
        this.waits = waits;
    }

    /** Time in the queue is not the invocation's doing, so the clock starts when it does. */
    void startClock(@Nullable WaitClock debuggerPauses) {
        pauses = debuggerPauses;
        deadline = Watchdog.now() + limits.timeout().toNanos() - nanosOf(pauses);
    }

    /** It moves on while the invocation is kept waiting by the server, or a debugger holds a script. */
    long deadline() {
        return deadline == Long.MAX_VALUE ? deadline : deadline + nanosOf(waits) + nanosOf(pauses);
    }

    private static long nanosOf(@Nullable WaitClock clock) {
        return clock == null ? 0 : clock.nanos();
    }

    Duration timeout() {
        return limits.timeout();
    }

    long allocatedBytes() {
        return allocatedBytes;
    }

    void charge(long cpu, long allocated) {
        Failed found = overrunWith(cpu, allocated);
        long excess = excessWith(cpu);
        if (excess > 0) {
            warmUp.spend(excess);
        }
        cpuNanos += cpu - excess;
        allocatedBytes += allocated;
        if (found != null) {
            overrun = found;
        }
    }

    @Nullable
    Failed overrun() {
        return overrun;
    }

    /** The overrun there would be after using this much more. */
    @Nullable
    Failed overrunWith(long cpu, long allocated) {
        if (!warmUp.covers(excessWith(cpu))) {
            return firstOverrunOr(Quantities.formatDuration(limits.cpu()) + " of CPU time", "cpu");
        } else if (allocatedBytes + allocated > limits.allocation()) {
            return firstOverrunOr(Quantities.formatBytes(limits.allocation()) + " allocated", "allocation");
        }
        return null;
    }

    private long excessWith(long cpu) {
        return Math.max(0, cpuNanos + cpu - limits.cpu().toNanos());
    }

    Failed timedOut() {
        return firstOverrunOr(Quantities.formatDuration(limits.timeout()) + " from start to finish", "timeout");
    }

    synchronized void countPublish() {
        check(++publishes, limits.publishes(), " publishes", "publishes");
    }

    synchronized void countXhrCall() {
        check(++xhrCalls, limits.xhrCalls(), " xhr calls", "xhrCalls");
    }

    synchronized void countKvCall() {
        check(++kvCalls, limits.kvCalls(), " key-value calls", "kvCalls");
    }

    private void check(int count, int limit, String unit, String setting) {
        if (count > limit) {
            overrun = firstOverrunOr(limit + unit, setting);
        }
        requireNoOverrun();
    }

    void requireNoOverrun() {
        Failed failure = overrun;
        if (failure != null) {
            throw new ModuleException(failure.message());
        }
    }

    private Failed firstOverrunOr(String amount, String setting) {
        Failed first = overrun;
        return first != null
                ? first
                : new Failed(
                        Cause.OVER_BUDGET,
                        "it went over its limit of " + amount + " (limits." + setting + " in sluice.yaml)");
    }
}
