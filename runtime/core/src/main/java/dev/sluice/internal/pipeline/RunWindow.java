package dev.sluice.internal.pipeline;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/**
 * How many runs of an After function may be under way. Each run that there was no room for takes one place away, so the
 * window closes to what fits. It opens again by one place for each windowful of runs, and quickly once refusals have
 * stopped. Its owner must guard it.
 */
final class RunWindow {
    static final int DEFAULT_SIZE = 1024;

    /** With the window down to one place, this many refusals in a row bring a rest. A few must not stall the others. */
    static final int REFUSALS_BEFORE_REST = 16;

    private static final Duration REST = Duration.ofMillis(250);
    private static final Duration SUSPENSION = Duration.ofSeconds(1);
    private static final Duration CAUTION = Duration.ofSeconds(2);

    private final InstantSource clock;
    private int widest = DEFAULT_SIZE;
    private double closedPlaces;
    private int refusalsInARow;
    private Instant lastRefusal = Instant.EPOCH;
    private Duration rest = Duration.ZERO;

    RunWindow(InstantSource clock) {
        this.clock = clock;
    }

    /** How many runs may be under way just now, for a function with this setting. */
    int size(@Nullable Integer concurrency) {
        widest = concurrency == null ? DEFAULT_SIZE : concurrency;
        closedPlaces = Math.min(closedPlaces, widest - 1);
        return !rest.isZero() && refusedWithin(rest) ? 0 : places();
    }

    private int places() {
        return (int) (widest - closedPlaces);
    }

    void ran() {
        refusalsInARow = 0;
        if (closedPlaces > 0) {
            closedPlaces = Math.max(0, closedPlaces - (refusedWithin(CAUTION) ? 1.0 / places() : 1));
        }
    }

    /** While a function is {@code suspended}, there is no use in trying its other jobs. */
    void refused(boolean suspended) {
        boolean tired = places() == 1 && ++refusalsInARow % REFUSALS_BEFORE_REST == 0;
        if (suspended || tired || !refusedWithin(rest)) {
            rest = suspended ? SUSPENSION : tired ? REST : Duration.ZERO;
        }
        lastRefusal = clock.instant();
        closedPlaces = Math.min(closedPlaces + 1, widest - 1);
    }

    /** A shared backend's clock can be set back, which must not prolong anything. */
    private boolean refusedWithin(Duration span) {
        return lastRefusal.until(clock.instant()).abs().compareTo(span) < 0;
    }
}
