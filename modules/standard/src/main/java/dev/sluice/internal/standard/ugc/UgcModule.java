package dev.sluice.internal.standard.ugc;

import dev.sluice.api.Exports;
import dev.sluice.api.ModuleException;
import dev.sluice.api.SluiceModule;

/** Stands where PubNub's moderation service would, so that a function which needs it says why it fails. */
public final class UgcModule implements SluiceModule {
    @Override
    public String name() {
        return "ugc";
    }

    @Override
    public void define(Exports exports) {
        exports.asyncFunction("moderateMessage", _ -> {
            throw new ModuleException("is not implemented: it needs PubNub's hosted moderation");
        });
    }
}
