package dev.sluice.internal.schema;

import com.networknt.schema.SchemaException;
import java.util.Locale;

/** The work that one validation may do. A step is about what it takes to apply one simple keyword to one value. */
final class StepBudget {
    /** For regular expressions, to which the validator passes nothing but the text. */
    static final ScopedValue<StepBudget> CURRENT = ScopedValue.newInstance();

    private final long limit;
    private long spent;

    StepBudget(long limit) {
        this.limit = limit;
    }

    /** Call it before the work where that is possible, since work cannot be stopped halfway. */
    void charge(long steps) {
        spent += steps;
        if (spent > limit) {
            throw new OutOfSteps(limit);
        }
    }

    long spent() {
        return Math.min(spent, limit);
    }

    /** A {@link SchemaException}, because the validator logs any other kind that passes through it. */
    static final class OutOfSteps extends SchemaException {
        private static final long serialVersionUID = 1L;

        private final long limit;

        private OutOfSteps(long limit) {
            super("out of steps");
            this.limit = limit;
        }

        @Override
        public String getMessage() {
            return String.format(Locale.ROOT, "checking it takes more than the budget of %,d steps", limit);
        }

        @Override
        public synchronized Throwable fillInStackTrace() {
            return this;
        }
    }
}
