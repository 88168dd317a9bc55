package dev.sluice.internal.pipeline;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Stops functions that publish to each other in a loop. */
public final class HopLimit {
    /** How many publishes and reroutes may follow from one event, each causing the next. */
    private static final int MAX_HOPS = 3;

    private final AtomicLong refusals = new AtomicLong();

    /** Why there may be no further hop, if there may not. A refusal is counted. */
    @Nullable
    String check(Lineage lineage, String channel) {
        if (lineage.hops() < MAX_HOPS) {
            return null;
        }
        refusals.incrementAndGet();
        return "the message for '" + channel + "' would go over the limit of " + MAX_HOPS + " hops; "
                + (lineage.repeat() == null
                        ? "do functions publish to each other in a loop?"
                        : "a scheduled message repeats for ever only under the id that it was first given");
    }

    /** How many publishes and reroutes it has stopped. */
    public long refusals() {
        return refusals.get();
    }
}
