package dev.sluice.internal.schema;

/** A schema that cannot be used. The message is for whoever wrote it. */
public final class InvalidSchemaException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    InvalidSchemaException(String message) {
        super(message, null, false, false);
    }
}
