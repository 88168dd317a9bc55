package dev.sluice.internal.standard.buffer;

import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;

/** What {@code node:buffer} has, with the web's {@code TextEncoder} and {@code TextDecoder}. */
public final class BufferModule implements SluiceModule {
    @Override
    public String name() {
        return "buffer";
    }

    @Override
    public void define(Exports exports) {
        exports.glue("buffer.js");
    }
}
