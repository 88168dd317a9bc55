package dev.sluice;

/** The delivery of messages to one {@link MessageListener}. */
public interface Subscription extends AutoCloseable {
    /** No further call of the listener begins. One that is under way is not waited for. */
    @Override
    void close();
}
