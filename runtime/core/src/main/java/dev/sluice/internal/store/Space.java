package dev.sluice.internal.store;

/**
 * How much a backend holds, and may hold, in bytes. The last part of the limit is a reserve, which keeps sweeping,
 * deleting, reading and starting possible.
 */
public record Space(long used, long limit) {
    public static final Space UNLIMITED = new Space(0, Long.MAX_VALUE);

    /** Below this, one message of the largest size would not fit the reserve. */
    public static final long MIN_LIMIT = 16_000_000;

    private static final long MAX_RESERVE = 1L << 30;

    public enum Writer {
        CLIENT,
        /** What functions write may take a quarter of the reserve, so that work that was accepted can finish. */
        FUNCTION
    }

    public long reserve() {
        return Math.min(limit / 5, MAX_RESERVE);
    }

    /** A writer is refused once this much is used. */
    public long limitFor(Writer writer) {
        return limit - reserve() + (writer == Writer.FUNCTION ? reserve() / 4 : 0);
    }

    public boolean isFullFor(Writer writer) {
        return used >= limitFor(writer);
    }
}
