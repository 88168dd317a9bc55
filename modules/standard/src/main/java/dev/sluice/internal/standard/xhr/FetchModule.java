package dev.sluice.internal.standard.xhr;

import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import java.util.List;

/** The web's {@code fetch} and the classes that go with it, without streams. */
public final class FetchModule implements SluiceModule {
    @Override
    public String name() {
        return "fetch";
    }

    @Override
    public List<String> globals() {
        return List.of("fetch", "Headers", "Request", "Response", "AbortController", "AbortSignal");
    }

    @Override
    public void define(Exports exports) {
        HttpCalls.define(exports);
        exports.glue("fetch.js");
    }
}
