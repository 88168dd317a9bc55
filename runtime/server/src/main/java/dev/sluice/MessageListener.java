package dev.sluice;

import org.slf4j.LoggerFactory;

/**
 * Gets a subscription's messages, one at a time. It may take as long as it needs: one that falls behind catches up from
 * history. What it throws is logged, and the next message follows.
 */
@FunctionalInterface
public interface MessageListener {
    void onMessage(Message message);

    /** Some messages that came after this timetoken are no longer kept. Those that are kept follow. */
    default void onGap(long after) {
        LoggerFactory.getLogger(MessageListener.class)
                .warn("A subscriber missed messages after timetoken {}, which are no longer kept", after);
    }
}
