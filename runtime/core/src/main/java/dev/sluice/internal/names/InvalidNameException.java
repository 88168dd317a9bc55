package dev.sluice.internal.names;

/** A channel name, a pattern or a host that breaks the rules. The message is for the person who wrote it. */
public final class InvalidNameException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final String reason;

    public InvalidNameException(String reason) {
        super(reason, null, false, false);
        this.reason = reason;
    }

    @Override
    public String getMessage() {
        return reason;
    }
}
