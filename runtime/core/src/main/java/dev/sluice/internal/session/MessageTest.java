package dev.sluice.internal.session;

import dev.sluice.internal.store.StoredMessage;

/** A subscriber's filter. Any thread may use it. */
@FunctionalInterface
public interface MessageTest {
    MessageTest EVERYTHING = (_, _) -> Result.PASSES;

    /** A step is about one value visited, or a few characters read. No message gets more than this many. */
    long MAX_STEPS = 5_000_000;

    enum Result {
        PASSES,
        FAILS,
        NEEDS_MORE_STEPS;

        public static Result of(boolean passes) {
            return passes ? PASSES : FAILS;
        }
    }

    Result test(StoredMessage message, long steps);

    /** Roughly what holding it costs. */
    default int weight() {
        return 0;
    }

    /** As the subscriber wrote it. */
    default String text() {
        return "";
    }
}
