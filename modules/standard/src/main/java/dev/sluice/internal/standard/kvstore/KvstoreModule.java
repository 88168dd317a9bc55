package dev.sluice.internal.standard.kvstore;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.api.ScriptValue;
import dev.sluice.api.SluiceModule;
import dev.sluice.api.port.KeyValue;
import dev.sluice.api.port.State;
import dev.sluice.internal.standard.support.Numbers;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
        exports.asyncFunction("incrCounter", KvstoreModule::increment);
        exports.asyncFunction("removeCounter", call -> call.ports().state().removeCounter(key(call)));
        exports.asyncFunction("setIfAbsent", KvstoreModule::setIfAbsent);
        exports.asyncFunction("list", KvstoreModule::list);
        exports.asyncFunction("update", KvstoreModule::update);
        exports.function("abandonUpdate", call -> {
            call.ports().state().abandonUpdate((long) call.argument(0, "id").asNumber());
            return null;
        });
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
        checkSize(value);
        Duration timeToLive = timeToLive(call.argument(2, "ttl"));
        // A missing key reads as null, and PubNub's users store null to delete.
        return value.equals(Json.NULL) ? store(call).remove(key) : store(call).set(key, value, timeToLive);
    }

    private static Json checkSize(Json value) {
        if (value.bytes().length > MAX_VALUE_BYTES) {
            throw new ModuleException("RangeError", "value is larger than 1 MiB as JSON");
        }
        return value;
    }

    private static CompletableFuture<Boolean> setIfAbsent(Call call) {
        String key = key(call);
        Argument given = call.argument(1, "value");
        Json value = checkSize(given.asJson());
        if (value.equals(Json.NULL)) {
            throw given.invalid("something other than null, which stands for no value");
        }
        return call.ports().state().setIfAbsent(key, value, timeToLive(call.argument(2, "ttl")));
    }

    /** One step of an update: the first has no id. Gives the id and the value to change, or null once it has stored. */
    private static CompletableFuture<Optional<List<Object>>> update(Call call) {
        String key = key(call);
        Duration timeToLive = timeToLive(call.argument(2, "ttl"));
        Argument id = call.argument(3, "id");
        State state = call.ports().state();
        CompletableFuture<Optional<State.Update>> step = id.isMissing()
                ? state.beginUpdate(key).thenApply(Optional::of)
                : state.finishUpdate(
                        (long) id.asNumber(),
                        Optional.of(checkSize(call.argument(1, "value").asJson()))
                                .filter(value -> !value.equals(Json.NULL)),
                        timeToLive);
        return step.thenApply(next -> next.map(update -> List.of(update.id(), update.value())));
    }

    private static CompletableFuture<Map<String, Object>> list(Call call) {
        Argument options = call.argument(0, "options");
        Argument limit = options.member("limit");
        if (!limit.isMissing() && !(limit.asNumber() >= 1)) {
            throw limit.invalid("a number, 1 or more");
        }
        return call.ports()
                .state()
                .list(
                        text(options.member("prefix")),
                        text(options.member("after")),
                        limit.isMissing() ? PAGE_SIZE : (int) limit.asNumber())
                .thenApply(listing -> inOrder(
                        "entries",
                        listing.entries().stream()
                                .map(entry -> inOrder("key", entry.key(), "value", entry.value()))
                                .toList(),
                        "next",
                        listing.hasMore() ? listing.entries().getLast().key() : Optional.empty()));
    }

    private static Map<String, Object> inOrder(String firstName, Object first, String secondName, Object second) {
        Map<String, Object> members = new LinkedHashMap<>();
        members.put(firstName, first);
        members.put(secondName, second);
        return members;
    }

    private static CompletableFuture<Double> increment(Call call) {
        String key = key(call);
        double step = step(call.argument(1, "step"));
        Argument ttl = call.argument(2, "ttl");
        // The third argument used to be ignored, and array.map(kvstore.incrCounter) passes an array there.
        boolean expires = switch (ttl.value().kind()) {
            case NUMBER, STRING -> !Double.isNaN(Numbers.of(ttl.value()));
            default -> false;
        };
        return expires
                ? call.ports().state().increment(key, step, timeToLive(ttl))
                : store(call).increment(key, step);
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
        return text(key);
    }

    /** Empty if it is missing. */
    private static String text(Argument argument) {
        String text = argument.isMissing() ? "" : argument.asString();
        // Stored as UTF-8, two such keys would become one.
        if (text.codePoints().anyMatch(c -> Character.getType(c) == Character.SURROGATE)) {
            throw argument.invalid("well-formed text, with no half of a surrogate pair");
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
