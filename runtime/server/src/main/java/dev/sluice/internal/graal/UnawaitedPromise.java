package dev.sluice.internal.graal;

import dev.sluice.api.ModuleException;

/** A script gave a promise where its result was meant. As JSON it would be an empty object, or its inner state. */
final class UnawaitedPromise extends ModuleException {
    private static final long serialVersionUID = 1L;

    UnawaitedPromise(String path) {
        super("TypeError", path + " is a Promise, so await it");
    }
}
