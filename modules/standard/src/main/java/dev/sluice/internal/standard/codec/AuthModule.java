package dev.sluice.internal.standard.codec;

import dev.sluice.api.Argument;
import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.standard.support.ByteEncoding;

/** The value of an Authorization header. */
public final class AuthModule implements SluiceModule {
    @Override
    public String name() {
        return "codec/auth";
    }

    @Override
    public void define(Exports exports) {
        exports.function("basic", call -> {
            Argument password = call.argument(1, "password");
            String credentials =
                    call.argument(0, "user").asString() + ":" + (password.isMissing() ? "" : password.asString());
            return "Basic " + ByteEncoding.BASE64.toText(ByteEncoding.UTF8.toBytes(credentials));
        });
    }
}
