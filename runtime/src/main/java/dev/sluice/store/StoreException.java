package dev.sluice.store;

import dev.sluice.api.ModuleException;

/** The backend could not do something. The message is fit for operators, clients and scripts alike. */
public final class StoreException extends ModuleException {
    private static final long serialVersionUID = 1L;

    public StoreException(String message) {
        super(message);
    }
}
