package dev.sluice.internal.sandbox;

/** One version of one function, ready to run. */
public interface LoadedFunction {
    /** Queues an invocation. Whatever happens to it, the listener hears that it was decided, and then that it drained. */
    void invoke(Event event, InvocationListener listener);

    /** Fails the invocations that have not started yet. */
    void shed(Outcome.Failed reason);

    /** Frees the function's sandboxes. It is called once, when no invocation is left and none will come. */
    void retire();
}
