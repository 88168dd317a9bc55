package dev.sluice.internal.standard.clone;

import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import java.util.List;

/** Deep copies. It is all JavaScript, since it only moves the script's own objects about. */
public final class CloneModule implements SluiceModule {
    @Override
    public String name() {
        return "structured_clone";
    }

    @Override
    public List<String> globals() {
        return List.of("structuredClone");
    }

    @Override
    public void define(Exports exports) {
        exports.glue("clone.js");
    }
}
