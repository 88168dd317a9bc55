package dev.sluice.internal.supervision;

import java.util.concurrent.atomic.AtomicLong;

/**
 * CPU time beyond their limit that a function's invocations may use, once and between them. Code is translated when it
 * is first run, and then interpreted, so the first calls into a large library cost many times what later ones do.
 */
final class WarmUp {
    private static final long NANOS_PER_CHARACTER = 10_000;
    private static final long MAX_NANOS = 5_000_000_000L;

    private final AtomicLong left;

    WarmUp(long characters) {
        left = new AtomicLong(Math.min(MAX_NANOS, characters * NANOS_PER_CHARACTER));
    }

    /** If it does not, all is forfeited: otherwise every runaway would get as much again. */
    boolean covers(long nanos) {
        if (nanos <= left.get()) {
            return true;
        }
        left.set(0);
        return false;
    }

    void spend(long nanos) {
        left.updateAndGet(before -> Math.max(0, before - nanos));
    }
}
