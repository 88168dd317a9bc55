package dev.sluice.internal.standard.vault;

import dev.sluice.api.Argument;
import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;

/** Reads the secrets that the operator has set. */
public final class VaultModule implements SluiceModule {
    private static final int MAX_NAME_LENGTH = 1000;

    @Override
    public String name() {
        return "vault";
    }

    @Override
    public void define(Exports exports) {
        exports.asyncFunction("get", call -> {
            Argument name = call.argument(0, "name");
            String text = name.asString();
            if (text.isEmpty() || text.length() > MAX_NAME_LENGTH) {
                throw name.invalid("1 to " + MAX_NAME_LENGTH + " characters long");
            }
            return call.ports().secrets().get(text);
        });
    }
}
