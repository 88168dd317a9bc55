package dev.sluice.internal.outbound;

import dev.sluice.api.ModuleException;
import dev.sluice.internal.outbound.CallClock.Shortage;
import java.util.concurrent.Semaphore;

/** Bounds the calls under way in the whole server. Those that can wait get at most half, so the others find room. */
final class CallSlots {
    private final int max;
    private final Semaphore all;
    private final Semaphore patientShare;

    CallSlots(int max) {
        this.max = max;
        all = new Semaphore(max);
        patientShare = new Semaphore(max / 2);
    }

    void takeOrRefuse() {
        if (!all.tryAcquire()) {
            throw new ModuleException("the server has " + max + " requests under way already");
        }
    }

    void release() {
        all.release();
    }

    void takePatiently(CallClock clock) throws InterruptedException {
        acquire(patientShare, clock);
        try {
            acquire(all, clock);
        } catch (InterruptedException e) {
            patientShare.release();
            throw e;
        }
    }

    void releasePatient() {
        all.release();
        patientShare.release();
    }

    private static void acquire(Semaphore slots, CallClock clock) throws InterruptedException {
        if (slots.hasQueuedThreads() || !slots.tryAcquire()) {
            clock.waitFor(Shortage.CONNECTION, slots::acquire);
        }
    }
}
