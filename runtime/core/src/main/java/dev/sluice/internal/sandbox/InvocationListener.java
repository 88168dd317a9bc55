package dev.sluice.internal.sandbox;

import dev.sluice.api.port.Ports;
import dev.sluice.internal.memory.MemoryAccount;
import org.jspecify.annotations.Nullable;

/** The host's side of one invocation. It may be called on any thread, and must neither block nor throw. */
public interface InvocationListener {
    Ports ports();

    /** The function's shares of the memory account, or null for its top-level code. */
    default MemoryAccount.@Nullable FunctionMemory memory() {
        return null;
    }

    /** Null unless the invocation may be kept waiting by the server. */
    default @Nullable WaitClock waits() {
        return null;
    }

    /** A call's result is on its way to the script. Returns false if there is no room for it, and it must be dropped. */
    default boolean holdResult(@Nullable Object result) {
        return true;
    }

    /** The script is having a turn, and so takes the oldest result that was held for it. */
    default void resumed() {}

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
