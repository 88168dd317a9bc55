package dev.sluice.internal.standard.xhr;

import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;

/** PubNub does not document {@code require('response')}, but published functions do not load without it. */
public final class ResponseModule implements SluiceModule {
    @Override
    public String name() {
        return "response";
    }

    @Override
    public void define(Exports exports) {
        exports.glue("response.js");
    }
}
