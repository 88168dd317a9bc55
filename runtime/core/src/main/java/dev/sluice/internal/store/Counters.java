package dev.sluice.internal.store;

import dev.sluice.api.ModuleException;

/** The arithmetic of counters, which every backend shares. */
public final class Counters {
    private Counters() {}

    /** The new value of a counter. Throws, for the script to see, if it would not be finite. */
    public static double add(double value, double step) {
        double sum = value + step;
        if (!Double.isFinite(sum)) {
            throw overflow();
        }
        return sum;
    }

    public static ModuleException overflow() {
        return new ModuleException("RangeError", "the counter would overflow");
    }
}
