package dev.sluice.internal.connector;

/** A running source, which gives what it receives to its {@link Intake}. */
public interface SourceClient extends AutoCloseable {
    /**
     * Sends the acknowledgements that are due, if it can within a few seconds, and disconnects. The broker keeps the
     * session or the group's offsets. Before this call the core has completed or cancelled every result of
     * {@link Intake#accept}, and it cancels at once whatever is offered later.
     */
    @Override
    void close();
}
