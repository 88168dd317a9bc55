package dev.sluice.internal.script;

import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;

/** A clock that a test moves. It is what {@code ports.clock()} gives there, and {@link Delays} is how modules wait on it. */
public interface VirtualClock extends InstantSource {
    /** Completes {@code timer} with true once that much has passed, unless it is complete by then. */
    void setTimer(CompletableFuture<Boolean> timer, long millis);

    /** Milliseconds since the test began, for scripts that measure durations. */
    double stopwatch();
}
