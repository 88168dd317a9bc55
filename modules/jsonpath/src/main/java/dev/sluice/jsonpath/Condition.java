package dev.sluice.jsonpath;

import org.jspecify.annotations.Nullable;

/** The test in a filter. */
interface Condition {
    boolean holds(Run run, Object current, @Nullable Node<Object> at);
}
