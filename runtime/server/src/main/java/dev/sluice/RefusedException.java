package dev.sluice;

/** A message or a request was not taken. */
public final class RefusedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final String code;

    public RefusedException(String code, String message) {
        super(message, null, true, false);
        this.code = code;
    }

    /**
     * Why, as the HTTP API names it: {@code invalid_channel}, {@code too_large}, {@code not_found}, {@code schema},
     * {@code aborted}, {@code function_failed}, or {@code unavailable}, after which trying again may work.
     */
    public String code() {
        return code;
    }
}
