package dev.sluice.internal.supervision;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.util.Collection;
import java.util.List;
import java.util.LongSummaryStatistics;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Acts before what scripts hold can fill the heap.
 *
 * <p>The engine cannot say how much a context holds. But none holds more than it has allocated. So when live data passes
 * half the heap, the function whose awaiting invocations have allocated the most is held to its share of the memory
 * account. If there is none, globals must be the cause: the sandboxes that have allocated enough to matter are retired,
 * and the next invocation of each gets a fresh one. That may take innocent ones too; all they lose is their caches.
 */
final class HeapGuard {
    private static final Logger LOG = LoggerFactory.getLogger(HeapGuard.class);

    /** Above this much in use, it is worth a full collection to learn how much of it is live. */
    private static final double SUSPICIOUS = 0.65;

    private static final double TOO_FULL = 0.5;

    /** A heap that stays full must not be collected without pause, so it has to grow by this much first. */
    private static final double GROWTH = 0.1;

    /** Less than this, between all the suspects, is not what has filled the heap. */
    private static final double NEGLIGIBLE = 0.1;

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
        if (used < TOO_FULL * heapBytes || used - leastSinceCollection < GROWTH * heapBytes) {
            return;
        }
        List<Sandbox> parkers = largestParkers(sandboxes);
        List<Sandbox> hoarders = sandboxes.stream()
                .filter(sandbox ->
                        !sandbox.isRetired() && sandbox.allocatedBytes() > NEGLIGIBLE * heapBytes / sandboxes.size())
                .toList();
        // What is parked fills the heap within moments, so it cannot wait for the heap to look suspicious.
        if (parkers.isEmpty() && (used < SUSPICIOUS * heapBytes || hoarders.isEmpty())) {
            return;
        }
        System.gc();
        leastSinceCollection = oldBytes();
        if (leastSinceCollection <= TOO_FULL * heapBytes) {
            return;
        } else if (parkers.isEmpty()) {
            LOG.warn(
                    "The heap is over half full, so these functions are restarted in case their globals are the cause: {}",
                    namesOf(hoarders));
            hoarders.forEach(Sandbox::retire);
        } else {
            LOG.warn(
                    "The heap is over half full, so these functions get 503 beyond their share of memory for invocations that await: {}",
                    namesOf(parkers));
            parkers.forEach(sandbox -> sandbox.parked().charge());
            parkers.forEach(Sandbox::evictParked);
        }
    }

    /** Those of the function with the most parked, and of any with half as much. */
    private List<Sandbox> largestParkers(Collection<Sandbox> sandboxes) {
        List<Sandbox> uncharged = sandboxes.stream()
                .filter(sandbox -> !sandbox.parked().isCharged())
                .toList();
        LongSummaryStatistics parked = uncharged.stream()
                .map(Sandbox::parked)
                .distinct()
                .mapToLong(ParkedMemory::upperBound)
                .summaryStatistics();
        return parked.getSum() < NEGLIGIBLE * heapBytes
                ? List.of()
                : uncharged.stream()
                        .filter(sandbox -> sandbox.parked().upperBound() > parked.getMax() / 2)
                        .toList();
    }

    private static List<String> namesOf(List<Sandbox> sandboxes) {
        return sandboxes.stream().map(Sandbox::functionName).sorted().distinct().toList();
    }

    private long oldBytes() {
        return oldPools.stream().mapToLong(pool -> pool.getUsage().getUsed()).sum();
    }
}
