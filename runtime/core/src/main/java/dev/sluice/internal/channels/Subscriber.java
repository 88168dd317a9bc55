package dev.sluice.internal.channels;

import dev.sluice.internal.store.StoreDamagedException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The receiving end of a {@link LogSubscription}. It is only ever called on the executor given with it. */
public interface Subscriber {
    /** Why a subscription was ended. The subscriber can start another from the last timetoken it got. */
    enum Ending {
        TOO_SLOW,
        STORE_FAILED,
        /** It was given an end, and has delivered all up to that. */
        COMPLETE
    }

    /** Takes the next entries, in order. Their memory stays reserved, and no more come, until the result completes. */
    CompletableFuture<?> deliver(List<Delivery> deliveries);

    /** Messages that came after {@code cursor} are gone. What is left follows. */
    default void missed(long cursor) {}

    void ended(Ending reason);

    /** It has ended, and starting another from the same place will end the same way. */
    default void cannotGoOn(StoreDamagedException reason) {
        ended(Ending.STORE_FAILED);
    }
}
