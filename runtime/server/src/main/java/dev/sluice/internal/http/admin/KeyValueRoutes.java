package dev.sluice.internal.http.admin;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import dev.sluice.api.port.KeyValue;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.RequestBodies;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.manifest.SizeLimits;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The values and counters of kvstore. A key goes in the query, where any text survives, ".." and "/" included. */
public final class KeyValueRoutes implements Routes {
    private static final int MAX_LIMIT = 1000;
    private static final int DEFAULT_LIMIT = 100;
    private static final int DAY_MINUTES = 24 * 60;
    private static final int YEAR_MINUTES = 365 * DAY_MINUTES;

    private final KeyValue store;

    public KeyValueRoutes(KeyValue store) {
        this.store = store;
    }

    @Override
    public void addTo(Router router) {
        router.get("/admin/kv").handler(this::listKeys);
        router.get("/admin/kv/counters").handler(this::listCounters);
        router.get("/admin/kv/value").handler(this::get);
        router.put("/admin/kv/value").handler(this::set);
        router.delete("/admin/kv/value").handler(this::remove);
    }

    private void listKeys(RoutingContext routing) {
        AdminQuery query = AdminQuery.of(routing);
        int limit = query.number("limit", 1, MAX_LIMIT, DEFAULT_LIMIT);
        Replies.whenDone(
                routing,
                store.keys(query.text("after"), limit + 1),
                keys -> reply(routing, out -> {
                    JsonOutput.writeListField(
                            out, "keys", keys.stream().limit(limit).toList());
                    writeNext(out, keys, limit);
                }));
    }

    private void listCounters(RoutingContext routing) {
        AdminQuery query = AdminQuery.of(routing);
        int limit = query.number("limit", 1, MAX_LIMIT, DEFAULT_LIMIT);
        Replies.whenDone(routing, store.counterKeys(query.text("after"), limit + 1), keys -> {
            List<CompletableFuture<Double>> values =
                    keys.stream().limit(limit).map(store::counter).toList();
            Replies.whenDone(
                    routing,
                    CompletableFuture.allOf(values.toArray(CompletableFuture<?>[]::new)),
                    _ -> reply(routing, out -> {
                        out.writeArrayFieldStart("counters");
                        for (int i = 0; i < values.size(); i++) {
                            writeCounter(out, keys.get(i), values.get(i).resultNow());
                        }
                        out.writeEndArray();
                        writeNext(out, keys, limit);
                    }));
        });
    }

    private static void writeCounter(JsonGenerator out, String key, double value) throws IOException {
        out.writeStartObject();
        out.writeStringField("key", key);
        out.writeFieldName("value");
        out.writeNumber(BigDecimal.valueOf(value).stripTrailingZeros().toPlainString());
        out.writeEndObject();
    }

    /** One key more than the limit was asked for, to learn whether there is another page. */
    private static void writeNext(JsonGenerator out, List<String> keys, int limit) throws IOException {
        out.writeStringField("next", keys.size() > limit ? keys.get(limit - 1) : null);
    }

    private void get(RoutingContext routing) {
        String key = keyIn(routing);
        withValue(
                routing,
                key,
                value -> reply(routing, out -> {
                    out.writeStringField("key", key);
                    JsonOutput.writeJsonField(out, "value", value);
                }));
    }

    private void set(RoutingContext routing) {
        String key = keyIn(routing);
        Duration timeToLive = Duration.ofMinutes(AdminQuery.of(routing).number("ttl", 1, YEAR_MINUTES, DAY_MINUTES));
        RequestBodies.read(
                routing,
                SizeLimits.MAX_MESSAGE_BYTES,
                body -> confirm(
                        routing, key, store.set(key, RequestBodies.toJson(routing.request(), body), timeToLive)));
    }

    private void remove(RoutingContext routing) {
        String key = keyIn(routing);
        withValue(routing, key, _ -> confirm(routing, key, store.remove(key)));
    }

    private void withValue(RoutingContext routing, String key, Consumer<Json> then) {
        Replies.whenDone(
                routing,
                store.get(key),
                found -> then.accept(found.orElseThrow(
                        () -> new ApiError(404, "not_found", "no value is stored under '" + key + "'"))));
    }

    private static String keyIn(RoutingContext routing) {
        String key = AdminQuery.of(routing).text("key");
        if (key.isEmpty()) {
            throw ApiError.badRequest("name the key, as in ?key=visits");
        }
        return key;
    }

    private static void confirm(RoutingContext routing, String key, CompletableFuture<Void> write) {
        Replies.whenDone(routing, write, _ -> reply(routing, out -> out.writeStringField("key", key)));
    }

    private static void reply(RoutingContext routing, JsonOutput.Content members) {
        Replies.json(routing.response(), JsonOutput.object(members));
    }
}
