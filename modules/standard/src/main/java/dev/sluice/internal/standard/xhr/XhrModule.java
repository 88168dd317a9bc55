package dev.sluice.internal.standard.xhr;

import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;

/** HTTP requests as PubNub's functions make them: the reply comes whole, as a plain object. */
public final class XhrModule implements SluiceModule {
    @Override
    public String name() {
        return "xhr";
    }

    @Override
    public void define(Exports exports) {
        HttpCalls.define(exports);
        exports.glue("xhr.js");
    }
}
