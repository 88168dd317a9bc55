package dev.sluice.internal.supervision;

import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.manifest.Code;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.WaitClock;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks in on every sandbox at short intervals. It only detects: ending a script can block, so others do that. */
final class Watchdog {
    /** How far past a budget a script can get before it is seen. */
    private static final long INTERVAL_NANOS = 10_000_000;

    private static final long ORIGIN = System.nanoTime();

    private final Set<Sandbox> sandboxes = ConcurrentHashMap.newKeySet();
    private final List<Sandbox> stuck = new CopyOnWriteArrayList<>();
    private final HeapGuard heap = new HeapGuard();
    private final SpareCores spareCores;
    private final @Nullable Debugger debugger;
    private final WaitClock pauses = new WaitClock();
    private final Loop loop;
    private volatile boolean stopping;
    private boolean paused; // Only the loop touches it.

    Watchdog(@Nullable Debugger debugger, SpareCores spareCores) {
        this.spareCores = spareCores;
        this.debugger = debugger;
        loop = new Loop("watchdog", this::inspectAll).start();
    }

    /**
     * The time for which a debugger has held any script, or null if there is no debugger. No timeout counts it, since
     * other invocations may be waiting for the one that is held.
     */
    @Nullable
    WaitClock pauses() {
        return debugger == null ? null : pauses;
    }

    /** Nanoseconds on a clock that starts at zero, so that its readings compare plainly. */
    static long now() {
        return System.nanoTime() - ORIGIN;
    }

    SpareCores spareCores() {
        return spareCores;
    }

    void watch(Sandbox sandbox) {
        sandboxes.add(sandbox);
    }

    void forget(Sandbox sandbox) {
        sandboxes.remove(sandbox);
        stuck.remove(sandbox);
    }

    void noteStuck(Sandbox sandbox) {
        stuck.add(sandbox);
    }

    /** While a thread is stuck its source is not run, under any name or version, since each run could hang another. */
    boolean isQuarantined(Code code) {
        return !stuck.isEmpty() && stuckIn(code).findAny().isPresent();
    }

    boolean isStuckLoading(Code code) {
        return stuckIn(code).anyMatch(sandbox -> !(sandbox.loaded().getNow(Sandbox.STOPPED) instanceof Outcome.Passed));
    }

    private Stream<Sandbox> stuckIn(Code code) {
        return stuck.stream()
                .filter(sandbox -> sandbox.isStuck() && sandbox.code().equals(code));
    }

    /** Sandboxes call this as they allocate, so that no leak is quick enough to get past it. */
    void inspectHeap() {
        heap.inspect(sandboxes);
    }

    /** The functions that have a thread which will not stop. */
    List<String> stuckFunctions() {
        return sandboxes.stream()
                .filter(Sandbox::isStuck)
                .map(Sandbox::functionName)
                .distinct()
                .toList();
    }

    private long inspectAll() {
        try {
            if (debugger != null) {
                excusePauses(debugger);
            }
            long now = now();
            for (Sandbox sandbox : sandboxes) {
                sandbox.inspect(now);
                if (sandbox.isBehind(now)) {
                    spareCores.noteBusy(sandbox.function());
                }
            }
            spareCores.endLook();
        } catch (OutOfMemoryError e) {
            // A script has filled the heap, which is just when the next round is needed.
        }
        return INTERVAL_NANOS;
    }

    private void excusePauses(Debugger holder) {
        boolean anyHeld = false;
        for (Sandbox sandbox : sandboxes) {
            anyHeld |= sandbox.excusePause(holder);
        }
        if (anyHeld && !paused) {
            pauses.begin();
        } else if (paused && !anyHeld) {
            pauses.end();
        }
        paused = anyHeld;
    }

    boolean isStopping() {
        return stopping;
    }

    /** Ends every sandbox, and then itself. Returns false if some thread would not stop. */
    boolean stopAll() {
        stopping = true;
        while (!sandboxes.stream().allMatch(Sandbox::isStuck)) {
            sandboxes.forEach(Sandbox::stop);
            LockSupport.parkNanos(INTERVAL_NANOS / 10);
        }
        loop.close();
        return sandboxes.isEmpty();
    }
}
