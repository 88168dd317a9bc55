package dev.sluice.internal.source;

/** A file or a package cannot be built. The message is for the user, and names the place. */
public final class SourceException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    SourceException(String message) {
        super(message, null, false, false);
    }
}
