package dev.sluice.sandbox.graal;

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
    private static final long MIN_NANOS_BETWEEN_COLLECTIONS = 1_000_000_000;

    /** The pool of long-lived objects: the only one that supports a usage threshold. */
    private final List<MemoryPoolMXBean> oldPools = ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getType() == MemoryType.HEAP && pool.isUsageThresholdSupported())
            .toList();

    private final long heapBytes =
            oldPools.stream().mapToLong(pool -> pool.getUsage().getMax()).sum();
    private long nextCollection;

    void inspect(long now, Collection<Sandbox> sandboxes) {
        if (now < nextCollection || oldBytes() < SUSPICIOUS * heapBytes) {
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
        // A heap that stays full must not be collected without pause.
        nextCollection = Watchdog.now() + Math.max(MIN_NANOS_BETWEEN_COLLECTIONS, 4 * (Watchdog.now() - now));
        if (oldBytes() > TOO_FULL * heapBytes) {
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
