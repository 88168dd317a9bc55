package dev.sluice.internal.memory;

import dev.sluice.internal.memory.MemoryAccount.Use;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * Slows large reservations while they would have the collector stop everyone again and again.
 *
 * <p>Large things tend to outlive a minor collection, however briefly they are held. Each time they have filled the old
 * generation, every thread stops for a tenth of a second or more. So while it is filling too fast, each use gets its large
 * reservations at a fixed rate, from a token bucket that serves the smallest first. The account's lock guards it.
 */
final class Pacer {
    static final long LARGE_BYTES = 64 << 10;

    /** The old generation may fill this often. */
    private static final double SECONDS_TO_FILL = 30;

    /** It may fill by this part of its size at any speed. */
    private static final double BURST = 0.25;

    /** Enough for the largest reservation. */
    private static final long BUCKET_BYTES = 20 << 20;

    private static final long NANOS_BETWEEN_LOOKS = 2_000_000;

    private final LongSupplier oldBytes;
    private final LongSupplier nanos;
    private final double bytesPerNano;
    private final double burstBytes;
    private final Map<Use, Double> spent = new EnumMap<>(Use.class);

    private long lastLook;
    private long lastOldBytes;

    /** What has been promoted beyond the allowed rate. */
    private double excess;

    Pacer(long oldSize, LongSupplier oldBytes, LongSupplier nanos) {
        this.oldBytes = oldBytes;
        this.nanos = nanos;
        this.bytesPerNano = oldSize / SECONDS_TO_FILL / 1e9;
        this.burstBytes = BURST * oldSize;
        this.lastLook = nanos.getAsLong();
        this.lastOldBytes = oldBytes.getAsLong();
    }

    /** Whether a reservation may grow by {@code more} to {@code size}. If so, that is counted. */
    boolean allows(Use use, long size, long more) {
        // A delivery that is refused is read again by each subscriber, and a subscription is not soon garbage.
        if (size < LARGE_BYTES || use == Use.DELIVERIES || use == Use.SUBSCRIPTIONS) {
            return true;
        }
        look();
        double used = spent.getOrDefault(use, 0.0);
        if (excess > burstBytes && used + Math.min(size, BUCKET_BYTES) > BUCKET_BYTES) {
            return false;
        }
        spent.put(use, Math.min(BUCKET_BYTES, used + more));
        return true;
    }

    private void look() {
        long now = nanos.getAsLong();
        if (now - lastLook >= NANOS_BETWEEN_LOOKS) {
            long old = oldBytes.getAsLong();
            double allowed = (now - lastLook) * bytesPerNano;
            excess = Math.clamp(excess + Math.max(0, old - lastOldBytes) - allowed, 0, 3 * burstBytes);
            spent.replaceAll((_, bytes) -> Math.max(0, bytes - allowed));
            lastLook = now;
            lastOldBytes = old;
        }
    }
}
