package dev.sluice.sandbox.graal;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;

/** Looks in on every sandbox at short intervals. It only detects: ending a script can block, so others do that. */
final class Watchdog implements AutoCloseable {
    /** How far past a budget a script can get before it is seen. */
    private static final long INTERVAL_NANOS = 10_000_000;

    private static final long ORIGIN = System.nanoTime();

    private final Set<Sandbox> sandboxes = ConcurrentHashMap.newKeySet();
    private final HeapGuard heap = new HeapGuard();
    private volatile boolean closed;

    Watchdog() {
        Thread.ofPlatform().name("sandbox-watchdog").daemon().start(this::patrol);
    }

    /** Nanoseconds on a clock that starts at zero, so that its readings compare plainly. */
    static long now() {
        return System.nanoTime() - ORIGIN;
    }

    void watch(Sandbox sandbox) {
        sandboxes.add(sandbox);
    }

    void forget(Sandbox sandbox) {
        sandboxes.remove(sandbox);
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

    private void patrol() {
        while (!closed || !sandboxes.isEmpty()) {
            LockSupport.parkNanos(INTERVAL_NANOS);
            try {
                long now = now();
                sandboxes.forEach(sandbox -> sandbox.inspect(now));
            } catch (OutOfMemoryError e) {
                // A script has filled the heap, which is just when the next round is needed.
            }
        }
    }

    /** Retires the sandboxes, and watches them until they are gone. */
    @Override
    public void close() {
        closed = true;
        sandboxes.forEach(Sandbox::retire);
    }
}
