package dev.sluice.internal.supervision;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.util.Collection;
import java.util.List;
import org.slf4j.LoggerFactory;

/**
 * Recycles sandboxes before what their globals hold can fill the heap.
 *
 * <p>The engine cannot say how much a context holds. But none holds more than it has allocated, so when live data
 * passes half the heap, the sandboxes that have allocated enough to matter are retired, and the next invocation of each
 * gets a fresh one. That may take innocent ones too; all they lose is their caches.
 */
final class HeapGuard {
    /** Above this much in use, it is worth a full collection to learn how much of it is live. */
    private static final double SUSPICIOUS = 0.65;

    private static final double TOO_FULL = 0.5;

    /** A heap that stays full must not be collected without pause, so it has to grow by this much first. */
    private static final double GROWTH = 0.1;

    /** The pool of long-lived objects: the only one that supports a usage threshold. */
    private final List<MemoryPoolMXBean> oldPools = ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getType() == MemoryType.HEAP && pool.isUsageThresholdSupported())
            .toList();

    private final long heapBytes =
            oldPools.stream().mapToLong(pool -> pool.getUsage().getMax()).sum();
    private long leastSinceCollection;

    synchronized void inspect(Collection<Sandbox> sandboxes) {
        long used = oldBytes();
        leastSinceCollection = Math.min(leastSinceCollection, used);
        if (used < SUSPICIOUS * heapBytes || used - leastSinceCollection < GROWTH * heapBytes) {
            return;
        }
        long negligible = heapBytes / 10 / Math.max(1, sandboxes.size());
        List<Sandbox> suspects = sandboxes.stream()
                .filter(sandbox -> !sandbox.isRetired() && sandbox.allocatedBytes() > negligible)
                .toList();
        if (suspects.isEmpty()) {
            return;
        }
        System.gc();
        leastSinceCollection = oldBytes();
        if (leastSinceCollection > TOO_FULL * heapBytes) {
            LoggerFactory.getLogger(HeapGuard.class)
                    .warn(
                            "The heap is over half full, so these functions are restarted in case their globals are the cause: {}",
                            suspects.stream()
                                    .map(Sandbox::functionName)
                                    .sorted()
                                    .distinct()
                                    .toList());
            suspects.forEach(Sandbox::retire);
        }
    }

    private long oldBytes() {
        return oldPools.stream().mapToLong(pool -> pool.getUsage().getUsed()).sum();
    }
}
