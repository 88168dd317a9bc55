package dev.sluice.internal.sandbox;

import java.util.Locale;

/** A restriction on a function that misbehaved. */
public record Restriction(String function, Kind kind) {
    public enum Kind {
        /** A thread of its will not stop, and it is not run until that thread has. */
        QUARANTINED,
        /** It overran its budgets time after time, and is not run for a while. */
        SUSPENDED,
        /** It stuck or killed a process that it shared, and now runs apart from the others. */
        ISOLATED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
