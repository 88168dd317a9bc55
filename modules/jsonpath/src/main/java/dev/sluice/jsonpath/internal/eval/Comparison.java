package dev.sluice.jsonpath.internal.eval;

import org.jspecify.annotations.Nullable;

/** The comparison operators, as RFC 9535 defines them. Longer symbols come first, so they can be tried in order. */
public enum Comparison {
    EQUAL("=="),
    NOT_EQUAL("!="),
    AT_MOST("<="),
    AT_LEAST(">="),
    LESS("<"),
    GREATER(">");

    private final String symbol;

    Comparison(String symbol) {
        this.symbol = symbol;
    }

    /** Reads the operator at the cursor, if there is one. */
    public static @Nullable Comparison take(Cursor in) {
        for (Comparison comparison : values()) {
            if (in.take(comparison.symbol)) {
                return comparison;
            }
        }
        return null;
    }

    public boolean holds(Evaluation run, Object a, Object b) {
        return switch (this) {
            case EQUAL -> Values.equal(run, a, b);
            case NOT_EQUAL -> !Values.equal(run, a, b);
            case AT_MOST -> Values.less(run, a, b) || Values.equal(run, a, b);
            case AT_LEAST -> Values.less(run, b, a) || Values.equal(run, a, b);
            case LESS -> Values.less(run, a, b);
            case GREATER -> Values.less(run, b, a);
        };
    }
}
