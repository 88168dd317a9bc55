package dev.sluice.testing;

import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** For what comes about on another thread or in another process, with nothing to wait on. */
public final class Waiting {
    private Waiting() {}

    /** Asks again and again. The test's timeout ends a wait that is in vain. */
    public static void until(BooleanSupplier condition) {
        while (!condition.getAsBoolean()) {
            if (Thread.interrupted()) {
                throw new AssertionError("gave up waiting");
            }
            // Only so as to leave the processor to whatever is awaited.
            LockSupport.parkNanos(2_000_000);
        }
    }
}
