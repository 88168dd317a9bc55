package dev.sluice.internal.supervision;

import com.sun.management.ThreadMXBean;
import dev.sluice.internal.sandbox.Outcome.Failed;
import java.lang.management.ClassLoadingMXBean;
import java.lang.management.ManagementFactory;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** One stretch of JavaScript on the current thread, metered for the invocation that owns it. */
final class ScriptEntry {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private static final ClassLoadingMXBean CLASSES = ManagementFactory.getClassLoadingMXBean();

    // A cold JVM spends the script's thread on loading classes, and then on interpreting them. That is given back.
    private static final long REFUND_NANOS_PER_CLASS = 2_000_000;
    private static final long MAX_REFUND_NANOS = 3_000_000_000L;

    /** A shorter entry is not worth counting the classes for. */
    private static final long MIN_REFUNDED_NANOS = 500_000;

    /** An entry that merely straddles the deadline is left to finish, since stopping it costs the whole sandbox. */
    private static final long DEADLINE_GRACE_NANOS = 100_000_000;

    // Cancelling normally takes some tens of milliseconds. CPU time tells a stuck thread from a starved one.
    private static final long STUCK_CPU_NANOS = 1_000_000_000;
    private static final long STUCK_WALL_NANOS = 15_000_000_000L;

    private enum State {
        RUNNING,
        FINISHED,
        CLAIMED
    }

    private final Invocation owner;
    private final long thread = Thread.currentThread().threadId();
    private final long cpuBefore = CpuClock.now();
    private final long allocatedBefore = THREADS.getCurrentThreadAllocatedBytes();
    private final long classesBefore = CLASSES.getTotalLoadedClassCount();
    private final AtomicReference<State> state = new AtomicReference<>(State.RUNNING);
    private long allocatedBytes;

    // What the thread used while a debugger held it, if one has looked.
    private volatile @Nullable PauseMeter pauses;

    // Only the watchdog touches these.
    private long firstSeenLate;
    private long claimedAt;
    private long cpuWhenClaimed;

    ScriptEntry(Invocation owner) {
        this.owner = owner;
    }

    Invocation owner() {
        return owner;
    }

    /** Charges the owner. Returns false, and does nothing, if the watchdog has claimed the entry. */
    boolean finish() {
        if (!state.compareAndSet(State.RUNNING, State.FINISHED)) {
            return false;
        }
        allocatedBytes = allocatedSince(THREADS.getCurrentThreadAllocatedBytes());
        owner.budget().charge(cpuUsed(CpuClock.now()), allocatedBytes);
        return true;
    }

    /** What a finished entry allocated. */
    long allocatedBytes() {
        return allocatedBytes;
    }

    /** For the watchdog. If the entry has not finished, what becomes of the sandbox is no longer up to its thread. */
    boolean claim() {
        claimedAt = Watchdog.now();
        cpuWhenClaimed = THREADS.getThreadCpuTime(thread);
        return state.compareAndSet(State.RUNNING, State.CLAIMED);
    }

    boolean isClaimed() {
        return state.get() == State.CLAIMED;
    }

    /** Whether a claimed entry has had all the time that stopping could take. */
    boolean ignoresCancellation(long now) {
        return THREADS.getThreadCpuTime(thread) - cpuWhenClaimed > STUCK_CPU_NANOS
                || now - claimedAt > STUCK_WALL_NANOS;
    }

    /** Why the entry must be stopped, if it must. Called by the watchdog. */
    @Nullable
    Failed overrun(long now) {
        Budget budget = owner.budget();
        if (now >= budget.deadline()) {
            firstSeenLate = firstSeenLate == 0 ? now : firstSeenLate;
            if (now - firstSeenLate > DEADLINE_GRACE_NANOS) {
                return budget.timedOut();
            }
        }
        return budget.overrunWith(
                cpuUsed(THREADS.getThreadCpuTime(thread)), allocatedSince(THREADS.getThreadAllocatedBytes(thread)));
    }

    /** For the watchdog. Returns whether the debugger holds the entry, which is not charged for what happens meanwhile. */
    boolean excusePause(Debugger debugger) {
        PauseMeter meter = Objects.requireNonNullElseGet(pauses, () -> new PauseMeter(cpuBefore, allocatedBefore));
        pauses = meter;
        boolean held = debugger.holds(thread);
        meter.sample(held, THREADS.getThreadCpuTime(thread), THREADS.getThreadAllocatedBytes(thread));
        return held;
    }

    private long allocatedSince(long allocatedNow) {
        PauseMeter meter = pauses;
        return Math.max(0, allocatedNow - allocatedBefore - (meter == null ? 0 : meter.allocatedBytes()));
    }

    private long cpuUsed(long cpuNow) {
        PauseMeter meter = pauses;
        long used = cpuNow - cpuBefore - (meter == null ? 0 : meter.cpuNanos());
        if (used < MIN_REFUNDED_NANOS) {
            return Math.max(0, used);
        }
        long refund = (CLASSES.getTotalLoadedClassCount() - classesBefore) * REFUND_NANOS_PER_CLASS;
        return Math.max(0, used - Math.min(refund, MAX_REFUND_NANOS));
    }
}
