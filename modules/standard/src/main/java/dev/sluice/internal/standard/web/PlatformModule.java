package dev.sluice.internal.standard.web;

import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.script.BackgroundCall;
import dev.sluice.internal.script.Delays;
import dev.sluice.internal.script.VirtualClock;
import dev.sluice.internal.standard.xhr.HttpCalls;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.TimeUnit;

/** WinterTC's Minimum Common API, less the parts that have modules of their own. */
public final class PlatformModule implements SluiceModule {
    /** The version is that of the dependency in pom.xml. */
    private static final String STREAMS_LIBRARY =
            "/META-INF/resources/webjars/web-streams-polyfill/3.3.3/dist/ponyfill.es2018.js";

    /** By the file that defines them. */
    private static final Map<String, List<String>> GLOBALS = new TreeMap<>(Map.ofEntries(
            Map.entry("abort.js", List.of("AbortController", "AbortSignal")),
            Map.entry("blob.js", List.of("Blob", "File")),
            Map.entry("channel.js", List.of("MessageChannel", "MessagePort")),
            Map.entry(
                    "events.js",
                    List.of(
                            "Event",
                            "EventTarget",
                            "CustomEvent",
                            "ErrorEvent",
                            "MessageEvent",
                            "PromiseRejectionEvent")),
            Map.entry("fetch.js", List.of("fetch")),
            Map.entry("form-data.js", List.of("FormData")),
            Map.entry("headers.js", List.of("Headers")),
            Map.entry("performance.js", List.of("performance", "Performance")),
            Map.entry("request.js", List.of("Request")),
            Map.entry("response.js", List.of("Response")),
            Map.entry("scope.js", List.of("self", "global", "navigator", "reportError")),
            Map.entry(
                    "streams.js",
                    List.of(
                            "ReadableStream",
                            "ReadableStreamDefaultReader",
                            "ReadableStreamDefaultController",
                            "ReadableStreamBYOBReader",
                            "ReadableStreamBYOBRequest",
                            "ReadableByteStreamController",
                            "WritableStream",
                            "WritableStreamDefaultWriter",
                            "WritableStreamDefaultController",
                            "TransformStream",
                            "TransformStreamDefaultController",
                            "ByteLengthQueuingStrategy",
                            "CountQueuingStrategy")),
            Map.entry("url-pattern.js", List.of("URLPattern")),
            Map.entry("text.js", List.of("TextEncoder", "TextDecoder")),
            Map.entry(
                    "transforms.js",
                    List.of("TextEncoderStream", "TextDecoderStream", "CompressionStream", "DecompressionStream"))));

    @Override
    public String name() {
        return "web/platform";
    }

    @Override
    public List<String> globals() {
        List<String> all = new ArrayList<>();
        for (List<String> names : GLOBALS.values()) {
            all.addAll(names);
        }
        return all;
    }

    @Override
    public void define(Exports exports) {
        exports.constant("globals", GLOBALS);
        exports.constant("streamsLibrary", STREAMS_LIBRARY);
        long origin = System.nanoTime();
        exports.function(
                "now",
                call -> call.ports().clock() instanceof VirtualClock virtual
                        ? virtual.stopwatch()
                        : TimeUnit.NANOSECONDS.toMicros(System.nanoTime() - origin) / 1000.0);
        exports.asyncFunction(
                "waitInBackground",
                call -> Delays.completeAfter(call.ports().clock(), new BackgroundCall<>(), (long)
                        Math.ceil(call.argument(0, "delay").asNumber())));
        exports.function("randomBoundary", _ -> UUID.randomUUID().toString());
        WebEncodings.define(exports);
        Codecs.define(exports);
        HttpCalls.define(exports);
        exports.glue("platform.js");
    }
}
