package dev.sluice.internal.standard.promise;

import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;

/** The Promise class, which functions from before it was global ask for by name. */
public final class PromiseModule implements SluiceModule {
    @Override
    public String name() {
        return "promise";
    }

    @Override
    public void define(Exports exports) {
        exports.glue("promise.js");
    }
}
