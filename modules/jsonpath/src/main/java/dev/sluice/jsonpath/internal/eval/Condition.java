package dev.sluice.jsonpath.internal.eval;

import org.jspecify.annotations.Nullable;

/** The test in a filter. */
public interface Condition {
    boolean holds(Evaluation run, Object current, @Nullable Place<Object> at);
}
