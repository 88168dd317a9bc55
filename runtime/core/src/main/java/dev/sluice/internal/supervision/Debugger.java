package dev.sluice.internal.supervision;

/** A debugger that may stop scripts where they are. */
@FunctionalInterface
public interface Debugger {
    /** Whether it has stopped the script on that thread, and is waiting for its user or doing what they ask. */
    boolean holds(long threadId);
}
