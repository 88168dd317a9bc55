package dev.sluice.internal.standard.web;

import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import java.util.List;

/** The error that the web's interfaces throw. */
public final class ExceptionModule implements SluiceModule {
    @Override
    public String name() {
        return "web/exception";
    }

    @Override
    public List<String> globals() {
        return List.of("DOMException");
    }

    @Override
    public void define(Exports exports) {
        exports.glue("exception.js");
    }
}
