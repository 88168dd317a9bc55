package dev.sluice.testing;

import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** {@code require('gate').wait(name)} holds a script until the test opens the gate of that name. */
public final class GateModule implements SluiceModule {
    private static final Map<String, CompletableFuture<String>> GATES = new ConcurrentHashMap<>();

    /** A new gate's name, as a string in JSON or JavaScript. */
    public static String newGate() {
        return '"' + UUID.randomUUID().toString() + '"';
    }

    public static void open(String quotedName) {
        gate(quotedName.replace("\"", "")).complete("open");
    }

    private static CompletableFuture<String> gate(String name) {
        return GATES.computeIfAbsent(name, _ -> new CompletableFuture<>());
    }

    @Override
    public String name() {
        return "gate";
    }

    @Override
    public void define(Exports exports) {
        exports.asyncFunction(
                "wait", call -> gate(call.argument(0, "name").asString()).copy());
    }
}
