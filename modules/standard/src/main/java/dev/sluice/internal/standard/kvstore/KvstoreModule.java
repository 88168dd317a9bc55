package dev.sluice.internal.standard.kvstore;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.api.ScriptValue;
import dev.sluice.api.SluiceModule;
import dev.sluice.api.port.KeyValue;
import dev.sluice.internal.standard.support.Numbers;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** Values and counters that all functions share. Values and items are one store: an item is a value that is a string. */
public final class KvstoreModule implements SluiceModule {
    private static final int MAX_KEY_LENGTH = 1000;
    private static final int MAX_VALUE_BYTES = 1 << 20;
    private static final int PAGE_SIZE = 100;
    private static final double DEFAULT_MINUTES = 24 * 60;
    private static final double MAX_MINUTES = 365 * 24 * 60;

    @Override
    public String name() {
        return "kvstore";
    }

    @Override
    public void define(Exports exports) {
        exports.asyncFunction("get", call -> store(call).get(key(call)));
        exports.asyncFunction(
                "set", call -> set(call, key(call), call.argument(1, "value").asJson()));
        exports.asyncFunction("getItem", call -> store(call).get(key(call)));
        exports.asyncFunction("setItem", KvstoreModule::setItem);
        exports.asyncFunction("removeItem", call -> store(call).remove(key(call)));
        exports.asyncFunction("getCounter", call -> store(call).counter(key(call)));
        exports.asyncFunction("incrCounter", call -> store(call).increment(key(call), step(call.argument(1, "step"))));
        // One key more than a page tells whether another page follows.
        exports.asyncFunction("getKeys", call -> store(call).keys(after(call), PAGE_SIZE + 1));
        exports.asyncFunction("getCounterKeys", call -> store(call).counterKeys(after(call), PAGE_SIZE + 1));
        exports.constant("pageSize", PAGE_SIZE);
        exports.glue("kvstore.js");
    }

    private static CompletableFuture<Void> setItem(Call call) {
        String key = key(call);
        Argument value = call.argument(1, "value");
        return switch (value.value().kind()) {
            case STRING, NUMBER, BOOLEAN, NULL -> set(call, key, value.asJson());
            default -> throw value.invalid("a string (set() takes any JSON value)");
        };
    }

    private static CompletableFuture<Void> set(Call call, String key, Json value) {
        if (value.bytes().length > MAX_VALUE_BYTES) {
            throw new ModuleException("RangeError", "value is larger than 1 MiB as JSON");
        }
        Duration timeToLive = timeToLive(call.argument(2, "ttl"));
        // A missing key reads as null, and PubNub's users store null to delete.
        return value.equals(Json.NULL) ? store(call).remove(key) : store(call).set(key, value, timeToLive);
    }

    /** As on PubNub, it is given in minutes and is clamped, never refused. */
    private static Duration timeToLive(Argument ttl) {
        double minutes = (ttl.isMissing() || ttl.value().kind() == ScriptValue.Kind.STRING)
                ? Numbers.of(ttl.value())
                : ttl.asNumber();
        return Duration.ofMillis(
                (long) (60_000 * (Double.isNaN(minutes) ? DEFAULT_MINUTES : Math.clamp(minutes, 1, MAX_MINUTES))));
    }

    private static double step(Argument step) {
        return step.isMissing() ? 1 : Numbers.finite(step);
    }

    private static String key(Call call) {
        Argument key = call.argument(0, "key");
        String text = key.asString();
        if (text.isEmpty() || text.length() > MAX_KEY_LENGTH) {
            throw key.invalid("1 to " + MAX_KEY_LENGTH + " characters long");
        }
        // Stored as UTF-8, two such keys would become one.
        if (text.codePoints().anyMatch(c -> Character.getType(c) == Character.SURROGATE)) {
            throw key.invalid("well-formed text, with no half of a surrogate pair");
        }
        return text;
    }

    private static String after(Call call) {
        Argument after = call.argument(0, "paginationKey");
        return after.isMissing() ? "" : after.asString();
    }

    private static KeyValue store(Call call) {
        return call.ports().keyValue();
    }
}
