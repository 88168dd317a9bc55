package dev.sluice.internal.relay;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Lets one thread wait until there may be something new. A wake-up that comes early is kept. */
final class Wakeup {
    private final Semaphore pending = new Semaphore(0);

    void wake() {
        if (pending.availablePermits() == 0) {
            pending.release();
        }
    }

    void await(long millis) {
        try {
            var _ = pending.tryAcquire(millis, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            // Only a client's library interrupts these threads, and a flag left set would make them spin.
        }
        pending.drainPermits();
    }

    /** The time to measure these waits by. */
    static long millis() {
        return System.nanoTime() / 1_000_000;
    }
}
