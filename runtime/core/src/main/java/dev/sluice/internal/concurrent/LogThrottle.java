package dev.sluice.internal.concurrent;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/** Lets a line be logged once in so long, however often its cause comes up. */
public final class LogThrottle {
    private final long quietNanos;
    private final AtomicLong quietUntil = new AtomicLong(System.nanoTime());

    public LogThrottle(Duration quiet) {
        quietNanos = quiet.toNanos();
    }

    public boolean mayLog() {
        long now = System.nanoTime();
        return now - quietUntil.getAndUpdate(until -> now - until >= 0 ? now + quietNanos : until) >= 0;
    }
}
