package dev.sluice.internal.store;

import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicLong;

/** Issues timetokens: Unix time in units of 100 ns, each greater than the last even if the clock steps back. */
public final class Timetokens {
    private final InstantSource clock;
    private final AtomicLong last;

    public Timetokens(InstantSource clock, long last) {
        this.clock = clock;
        this.last = new AtomicLong(last);
    }

    public static long of(Instant time) {
        return time.getEpochSecond() * 10_000_000 + time.getNano() / 100;
    }

    public static long ofMillis(long millis) {
        return millis * 10_000;
    }

    public static long toMillis(long timetoken) {
        return timetoken / 10_000;
    }

    public long next() {
        return last.accumulateAndGet(of(clock.instant()), (previous, now) -> Math.max(previous + 1, now));
    }

    /** Makes every later timetoken greater than {@code floor}. */
    public void raiseTo(long floor) {
        last.accumulateAndGet(floor, Math::max);
    }

    public long last() {
        return last.get();
    }
}
