package dev.sluice.internal.standard.node;

import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.standard.support.ByteEncoding;
import java.util.List;

/** Conversions between text and bytes, on which buffer.js builds Node's {@code Buffer}. */
public final class NodeBufferModule implements SluiceModule {
    @Override
    public String name() {
        return "node:buffer";
    }

    @Override
    public List<String> globals() {
        return List.of("Buffer", "atob", "btoa");
    }

    @Override
    public void define(Exports exports) {
        exports.function(
                "toBytes",
                call -> encoding(call).toBytes(call.argument(0, "text").asString()));
        exports.function(
                "toText",
                call -> encoding(call).toText(call.argument(0, "bytes").asBytes()));
        exports.glue("node-buffer.js");
    }

    private static ByteEncoding encoding(Call call) {
        return ByteEncoding.of(call.argument(1, "encoding"), ByteEncoding.UTF8);
    }
}
