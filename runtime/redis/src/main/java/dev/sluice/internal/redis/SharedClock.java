package dev.sluice.internal.redis;

import java.time.Instant;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/** Redis's time: its last reading, and what has passed here since. */
final class SharedClock implements InstantSource {
    private record Reading(long millis, long nanoTime) {}

    private final @Nullable InstantSource standIn;
    private volatile Reading last = new Reading(System.currentTimeMillis(), System.nanoTime());

    /** Tests give a {@code standIn}, which both this node and the script then go by. */
    SharedClock(@Nullable InstantSource standIn) {
        this.standIn = standIn;
    }

    void set(long millis) {
        last = new Reading(millis, System.nanoTime());
    }

    /** The time to tell the script, if it is not to read Redis's own. */
    @Nullable
    Instant imposed() {
        return standIn == null ? null : standIn.instant();
    }

    @Override
    public Instant instant() {
        Reading reading = last;
        return standIn != null
                ? standIn.instant()
                : Instant.ofEpochMilli(reading.millis()).plusNanos(System.nanoTime() - reading.nanoTime());
    }
}
