package dev.sluice.internal.cases;

import java.util.Random;

/** Which of a schema's bounds a sample keeps to. */
enum Bias {
    LEAST,
    MOST,
    ANY;

    /** Both extremes come first, so that even a short run has them. */
    static Bias ofRound(int round) {
        return switch (round) {
            case 0 -> LEAST;
            case 1 -> MOST;
            default -> ANY;
        };
    }

    /** Picks one of several ways to make a value, of which 0 is the lower bound and 1 the upper. */
    int pick(int ways, Random random) {
        return switch (this) {
            case LEAST -> 0;
            case MOST -> 1;
            case ANY -> random.nextInt(ways);
        };
    }
}
