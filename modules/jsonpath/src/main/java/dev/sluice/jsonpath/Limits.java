package dev.sluice.jsonpath;

/**
 * What one query may use. Going over is a {@link JsonPathException}.
 *
 * @param steps units of work: about one for each value visited, and for each few characters searched or built
 * @param results how many matches it may collect
 */
public record Limits(long steps, int results) {
    public static final Limits DEFAULT = new Limits(50_000_000, 1_000_000);

    public Limits {
        if (steps < 1 || results < 1) {
            throw new IllegalArgumentException("limits must be at least 1");
        }
    }
}
