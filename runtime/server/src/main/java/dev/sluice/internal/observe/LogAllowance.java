package dev.sluice.internal.observe;

/** How much one function may still log: a burst, which comes back at a steady rate. Its owner must guard it. */
final class LogAllowance {
    static final int BURST_LINES = 2000;
    static final int LINES_PER_SECOND = 200;
    static final int BURST_BYTES = 1 << 20;
    static final int BYTES_PER_SECOND = 64 << 10;

    private double lines = BURST_LINES;
    private double bytes = BURST_BYTES;
    private long refilledAt;

    LogAllowance(long nowMillis) {
        refilledAt = nowMillis;
    }

    /** Whether there is room for a line. It may overdraw the bytes, so that short lines cannot crowd out long ones. */
    boolean take(int size, long nowMillis) {
        refill(nowMillis);
        if (lines < 1 || bytes <= 0) {
            return false;
        }
        lines--;
        bytes -= size;
        return true;
    }

    boolean isWhole(long nowMillis) {
        refill(nowMillis);
        return lines >= BURST_LINES && bytes >= BURST_BYTES;
    }

    private void refill(long nowMillis) {
        double seconds = Math.max(0, nowMillis - refilledAt) / 1000.0;
        refilledAt = nowMillis;
        lines = Math.min(BURST_LINES, lines + seconds * LINES_PER_SECOND);
        bytes = Math.min(BURST_BYTES, bytes + seconds * BYTES_PER_SECOND);
    }
}
