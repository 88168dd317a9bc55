package dev.sluice.internal.standard.codec;

import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.standard.support.ByteEncoding;

/** Base64 of text in UTF-8, unlike the globals of the same names, which take each character for a byte. */
public final class Base64Module implements SluiceModule {
    @Override
    public String name() {
        return "codec/base64";
    }

    @Override
    public void define(Exports exports) {
        exports.function(
                "btoa",
                call -> ByteEncoding.BASE64.toText(call.argument(0, "text").asBytes()));
        exports.function("atob", call -> ByteEncoding.UTF8.toText(ByteEncoding.BASE64.toBytes(text(call))));
        // As PubNub documents them: they make Base64 safe for a URL, and encode nothing.
        exports.function("encodeString", call -> text(call).replace('+', '_').replace('/', '-'));
        exports.function("decodeString", call -> text(call).replace('_', '+').replace('-', '/'));
    }

    private static String text(Call call) {
        return call.argument(0, "text").asString();
    }
}
