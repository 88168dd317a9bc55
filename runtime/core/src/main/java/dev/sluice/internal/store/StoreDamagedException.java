package dev.sluice.internal.store;

/** Stored data cannot be read, and waiting will not mend it. */
public final class StoreDamagedException extends StoreException {
    private static final long serialVersionUID = 1L;

    public StoreDamagedException(String message) {
        super(message);
    }
}
