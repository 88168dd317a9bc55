package dev.sluice.internal.standard.xhr;

import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;

/** The global {@code fetch} and the classes that go with it, for code that requires them. */
public final class FetchModule implements SluiceModule {
    @Override
    public String name() {
        return "fetch";
    }

    @Override
    public void define(Exports exports) {

        exports.glue("fetch.js");
    }
}
