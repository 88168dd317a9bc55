package dev.sluice;

/** Sluice could not start. The message names each problem, its place and, where it can, the fix. */
public final class SluiceException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public SluiceException(String message, Throwable cause) {
        super(message, cause);
    }
}
