package dev.sluice.internal.pipeline;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * How much checking a message may have on the thread that brings it, which is often an event loop. Steps are lost when
 * they turn out too few, so after that the next messages get fewer: still enough for a small, ordinary one.
 */
final class InlineSteps {
    static final long USUAL = 10_000;
    static final long REDUCED = 1_000;
    static final int REDUCED_GRANTS = 64;

    private final AtomicInteger reducedGrantsLeft = new AtomicInteger();

    long grant() {
        return reducedGrantsLeft.get() > 0 && reducedGrantsLeft.getAndDecrement() > 0 ? REDUCED : USUAL;
    }

    /** Losing a reduced grant does not count, or messages that need the usual one would never get it again. */
    void wasted(long steps) {
        if (steps > REDUCED) {
            reducedGrantsLeft.set(REDUCED_GRANTS);
        }
    }
}
