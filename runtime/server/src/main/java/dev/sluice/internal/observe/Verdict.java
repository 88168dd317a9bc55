package dev.sluice.internal.observe;

import dev.sluice.internal.sandbox.Outcome;
import java.util.Locale;

/** An outcome, as metrics and traces name it. */
public enum Verdict {
    OK,
    ABORTED,
    FAILED,
    /** The function was not run, or was cut short through no fault of its own. */
    UNAVAILABLE;

    static Verdict of(Outcome outcome) {
        return switch (outcome) {
            case Outcome.Passed _, Outcome.Responded _ -> OK;
            case Outcome.Aborted _ -> ABORTED;
            case Outcome.Failed failure ->
                switch (failure.cause()) {
                    case THREW, BAD_RESULT, OVER_BUDGET -> FAILED;
                    case SUSPENDED, UNAVAILABLE -> UNAVAILABLE;
                };
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
