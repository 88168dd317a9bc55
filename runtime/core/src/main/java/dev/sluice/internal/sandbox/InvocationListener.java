package dev.sluice.internal.sandbox;

import dev.sluice.api.port.Ports;

/** The host's side of one invocation. It may be called on any thread, and must neither block nor throw. */
public interface InvocationListener {
    Ports ports();

    /** The outcome is known. Work that the function did not await may still be running. */
    void decided(Outcome outcome);

    /** Nothing of the invocation is left. */
    void drained();

    /** Ends an invocation that never started. */
    default void fail(Outcome.Failed failure) {
        decided(failure);
        drained();
    }
}
