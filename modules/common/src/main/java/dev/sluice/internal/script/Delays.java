package dev.sluice.internal.script;

import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Waiting, in real time on a server and in a test's own time there. */
public final class Delays {
    private Delays() {}

    /** Completes {@code timer} with true after a delay, and gives it back. */
    public static CompletableFuture<Boolean> completeAfter(
            InstantSource clock, CompletableFuture<Boolean> timer, long millis) {
        if (clock instanceof VirtualClock virtual) {
            virtual.setTimer(timer, millis);
            return timer;
        }
        return timer.completeOnTimeout(true, millis, TimeUnit.MILLISECONDS);
    }
}
