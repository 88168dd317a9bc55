package dev.sluice.internal.relay;

import dev.sluice.internal.store.StoredMessage;
import java.util.concurrent.CompletableFuture;

/** The way to the sinks for a message that is not stored. */
@FunctionalInterface
interface PassThrough {
    /**
     * Completes once every sink that takes it has sent it, or kept it as a dead letter. It fails if one of them is removed
     * meanwhile. Cancelling the result withdraws it from those that have yet to send it.
     */
    CompletableFuture<?> forward(String id, StoredMessage message);
}
