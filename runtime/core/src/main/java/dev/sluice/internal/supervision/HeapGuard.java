package dev.sluice.internal.supervision;

import dev.sluice.internal.memory.OldGeneration;
import java.util.Collection;
import java.util.List;
import java.util.LongSummaryStatistics;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Acts before what scripts hold can fill the heap.
 *
 * <p>The engine cannot say how much a context holds. But none holds more than it has allocated. So when the heap surges, or live data passes
 * half of it, the function whose awaiting invocations have allocated the most is held to its share of the memory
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

    /** After a collection that found nothing, the next is put off for a while, until the heap is this full. */
    private static final double ALARMING = 0.85;

    private static final long CALM_NANOS = 60_000_000_000L;

    /** Growth by this much within {@link #SURGE_NANOS} needs no collection to show that it is live. */
    private static final double SURGE = 0.15;

    private static final long SURGE_NANOS = 2_000_000_000;

    private final OldGeneration old = new OldGeneration();
    private final long heapBytes = old.maxBytes();
    private long leastSinceCollection;
    private long calmUntil;
    private long recentLeast = Long.MAX_VALUE;
    private long recentUntil;

    synchronized void inspect(Collection<Sandbox> sandboxes) {
        long now = Watchdog.now();
        long used = old.usedBytes();
        if (used < recentLeast || now >= recentUntil) {
            recentLeast = used;
            recentUntil = now + SURGE_NANOS;
        }
        long surge = used - recentLeast;
        if (surge > SURGE * heapBytes && charge(largestParkers(sandboxes, SURGE * heapBytes))) {
            recentLeast = used;
            return;
        }
        leastSinceCollection = Math.min(leastSinceCollection, used);
        if (used >= (now < calmUntil ? ALARMING : SUSPICIOUS) * heapBytes
                && used - leastSinceCollection >= GROWTH * heapBytes) {
            investigate(sandboxes);
        }
    }

    private void investigate(Collection<Sandbox> sandboxes) {
        List<Sandbox> parkers = largestParkers(sandboxes, NEGLIGIBLE * heapBytes);
        List<Sandbox> hoarders = sandboxes.stream()
                .filter(sandbox ->
                        !sandbox.isRetired() && sandbox.allocatedBytes() > NEGLIGIBLE * heapBytes / sandboxes.size())
                .toList();
        if (parkers.isEmpty() && hoarders.isEmpty()) {
            return;
        }
        System.gc();
        leastSinceCollection = old.usedBytes();
        if (leastSinceCollection <= TOO_FULL * heapBytes) {
            calmUntil = Watchdog.now() + CALM_NANOS;
        } else if (!charge(parkers)) {
            LOG.warn(
                    "The heap is over half full, so these functions are restarted in case their globals are the cause: {}",
                    namesOf(hoarders));
            hoarders.forEach(Sandbox::retire);
        }
    }

    /** Returns whether there were any. */
    private boolean charge(List<Sandbox> parkers) {
        if (!parkers.isEmpty()) {
            LOG.warn(
                    "The heap is filling, so these functions get 503 beyond their share of memory for invocations that await: {}",
                    namesOf(parkers));
            parkers.forEach(sandbox -> sandbox.parked().charge());
            parkers.forEach(Sandbox::evictParked);
            // What they held is garbage now.
            calmUntil = Watchdog.now() + CALM_NANOS;
        }
        return !parkers.isEmpty();
    }

    /** Those of the function with the most parked, and of any with half as much, if all together have {@code least}. */
    private List<Sandbox> largestParkers(Collection<Sandbox> sandboxes, double least) {
        List<Sandbox> uncharged = sandboxes.stream()
                .filter(sandbox -> !sandbox.parked().isCharged())
                .toList();
        LongSummaryStatistics parked = uncharged.stream()
                .map(Sandbox::parked)
                .distinct()
                .mapToLong(ParkedMemory::upperBound)
                .summaryStatistics();
        return parked.getSum() < least
                ? List.of()
                : uncharged.stream()
                        .filter(sandbox -> sandbox.parked().upperBound() > parked.getMax() / 2)
                        .toList();
    }

    private static List<String> namesOf(List<Sandbox> sandboxes) {
        return sandboxes.stream().map(Sandbox::functionName).sorted().distinct().toList();
    }
}
