package dev.sluice.internal.standard.web;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.ModuleException;
import dev.sluice.internal.script.BackgroundCall;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** The open codecs of one sandbox. Each is closed by its stream or, failing that, when its invocation ends. */
final class Codecs {
    private record Open(Codec codec, CompletableFuture<Boolean> lease) {}

    private final Map<Double, Open> open = new ConcurrentHashMap<>();

    private Codecs() {}

    static void define(Exports exports) {
        Codecs codecs = new Codecs();
        exports.asyncFunction("openCodec", codecs::open);
        exports.function("runCodec", codecs::run);
        exports.function("closeCodec", call -> {
            Open found = codecs.open.get(id(call));
            return found != null && found.lease().complete(true);
        });
    }

    private CompletableFuture<Boolean> open(Call call) {
        double id = id(call);
        Codec.Format format = Codec.Format.valueOf(
                call.argument(1, "format").asString().toUpperCase(Locale.ROOT).replace('-', '_'));
        Codec codec = call.argument(2, "compresses").asBoolean() ? new Compressor(format) : new Decompressor(format);
        CompletableFuture<Boolean> lease = new BackgroundCall<>();
        open.put(id, new Open(codec, lease));
        var _ = lease.whenComplete((_, _) -> {
            open.remove(id);
            codec.close();
        });
        return lease;
    }

    /** Gives the chunks that some bytes make ready or, without any, the last ones. */
    private List<byte[]> run(Call call) {
        Open found = open.get(id(call));
        if (found == null) {
            throw new ModuleException("TypeError", "the invocation that began this stream has ended");
        }
        List<byte[]> chunks = new ArrayList<>();
        Consumer<byte[]> output = chunk -> {
            call.checkpoint();
            if (chunk.length > 0) {
                chunks.add(chunk);
            }
        };
        Argument bytes = call.argument(1, "chunk");
        if (bytes.isMissing()) {
            found.codec().finish(output);
        } else {
            found.codec().write(bytes.asBytes(), output);
        }
        return chunks;
    }

    private static double id(Call call) {
        return call.argument(0, "id").asNumber();
    }
}
