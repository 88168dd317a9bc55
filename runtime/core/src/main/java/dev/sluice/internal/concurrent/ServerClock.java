package dev.sluice.internal.concurrent;

import java.time.Instant;
import java.time.InstantSource;
import java.util.function.LongSupplier;

/** The time of day, which can be set, and beside it a steady time for measuring durations, which cannot. */
public final class ServerClock implements InstantSource {
    private final InstantSource wall;
    private final InstantSource steady;

    /** The steady time starts as the time of day, so that one that is stored still means something after a restart. */
    public ServerClock(InstantSource wall, LongSupplier monotonicMillis) {
        long origin = wall.millis() - monotonicMillis.getAsLong();
        this.wall = wall;
        this.steady = () -> Instant.ofEpochMilli(origin + monotonicMillis.getAsLong());
    }

    /** What to measure durations by. Any other clock, such as a shared backend's, is not this process's to set. */
    public static InstantSource steady(InstantSource clock) {
        return clock instanceof ServerClock both ? both.steady : clock;
    }

    @Override
    public Instant instant() {
        return wall.instant();
    }

    @Override
    public long millis() {
        return wall.millis();
    }
}
