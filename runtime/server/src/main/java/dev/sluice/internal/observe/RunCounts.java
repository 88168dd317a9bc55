package dev.sluice.internal.observe;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * How many runs a function has had, and how long they took.
 *
 * @param errors the runs that failed or could not be run
 * @param buckets as in {@link FunctionMeters#BUCKETS}, with one more for the slower runs
 */
@SuppressWarnings("ArrayRecordComponent") // They are handed over, never compared.
record RunCounts(long runs, long errors, long[] buckets) {
    /** Counts start again for a function that was removed and has come back. */
    RunCounts since(@Nullable RunCounts earlier) {
        if (earlier == null || runs < earlier.runs) {
            return this;
        }
        long[] growth = new long[buckets.length];
        Arrays.setAll(growth, i -> Math.max(0, buckets[i] - earlier.buckets[i]));
        return new RunCounts(runs - earlier.runs, Math.max(0, errors - earlier.errors), growth);
    }
}
