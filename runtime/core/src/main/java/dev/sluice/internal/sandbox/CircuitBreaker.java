package dev.sluice.internal.sandbox;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;

/**
 * Keeps a function that overruns time after time from taking a core for nothing. Once open, it lets one trial through
 * after each pause: a trial that ends within its budgets closes it, and one that does not doubles the pause.
 */
final class CircuitBreaker {
    static final int OVERRUNS_IN_A_ROW = 5;

    private static final Duration FIRST_PAUSE = Duration.ofSeconds(2);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(30);

    enum Admission {
        NORMAL,
        TRIAL,
        REFUSED
    }

    private final InstantSource clock;
    private volatile int overruns;
    private Duration pause = FIRST_PAUSE;
    private Instant nextTrial = Instant.MIN;

    CircuitBreaker(InstantSource clock) {
        this.clock = clock;
    }

    boolean isOpen() {
        return overruns >= OVERRUNS_IN_A_ROW;
    }

    Admission admit() {
        return isOpen() ? admitTrial() : Admission.NORMAL;
    }

    private synchronized Admission admitTrial() {
        if (clock.instant().isBefore(nextTrial)) {
            return Admission.REFUSED;
        }
        nextTrial = Instant.MAX;
        return Admission.TRIAL;
    }

    /** Returns whether this outcome opened the breaker. */
    boolean record(Admission admission, Outcome outcome) {
        Outcome.Cause cause = outcome instanceof Outcome.Failed failure ? failure.cause() : null;
        boolean overran = cause == Outcome.Cause.OVER_BUDGET;
        if (!overran && overruns == 0) {
            return false;
        }
        boolean neverRan = cause == Outcome.Cause.UNAVAILABLE || cause == Outcome.Cause.SUSPENDED;
        synchronized (this) {
            if (admission == Admission.TRIAL && (overran || neverRan)) {
                pause = Duration.ofMillis(Math.min(2 * pause.toMillis(), LONGEST_PAUSE.toMillis()));
                nextTrial = clock.instant().plus(pause);
            } else if (overran && !isOpen()) {
                overruns = overruns + 1;
                pause = FIRST_PAUSE;
                nextTrial = clock.instant().plus(pause);
                return isOpen();
            } else if (!overran && !neverRan) {
                overruns = 0;
            }
            return false;
        }
    }
}
