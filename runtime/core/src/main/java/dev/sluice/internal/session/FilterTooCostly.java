package dev.sluice.internal.session;

/** Ends a subscription whose filter could not decide on a message. */
public final class FilterTooCostly extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final long timetoken;

    FilterTooCostly(long timetoken) {
        super(
                "the filter takes more than " + MessageTest.MAX_STEPS + " steps on the message at " + timetoken
                        + "; simplify it, or subscribe again after that timetoken",
                null,
                false,
                false);
        this.timetoken = timetoken;
    }

    public long timetoken() {
        return timetoken;
    }
}
