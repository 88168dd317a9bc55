package dev.sluice.internal.access;

/** A refusal, in words that are fit for whoever asked. */
public final class Denied extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final boolean recognised;

    Denied(boolean recognised, String message) {
        super(message, null, false, false);
        this.recognised = recognised;
    }

    /** Whether the credential was good in itself, and only lacked a permission. */
    public boolean isRecognised() {
        return recognised;
    }
}
