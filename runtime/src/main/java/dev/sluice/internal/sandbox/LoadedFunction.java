package dev.sluice.internal.sandbox;

/** One version of one function, ready to run. */
public interface LoadedFunction {
    /** Queues an invocation. Whatever happens to it, the caller hears that it was decided, and then that it drained. */
    void invoke(Event event, InvocationListener caller);

    /** Fails the invocations that have not started yet. */
    void shed(Outcome.Failed reason);

    /** Frees the function's sandboxes as they fall idle. Invocations under way finish, and a late one still runs. */
    void retire();
}
