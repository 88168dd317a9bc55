package dev.sluice.internal.http.admin;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import dev.sluice.api.port.State;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.RequestBodies;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.internal.store.ValueStore;
import dev.sluice.internal.text.Quantities;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The values of kvstore. A key goes in the query, where any text survives, ".." and "/" included. */
public final class KeyValueRoutes implements Routes {
    private static final Duration DAY = Duration.ofDays(1);

    private final ValueStore store;

    public KeyValueRoutes(ValueStore store) {
        this.store = store;
    }

    @Override
    public void addTo(Router router) {
        router.get("/admin/kv").handler(this::listKeys);
        router.get("/admin/kv/entries").handler(this::listEntries);
        router.get("/admin/kv/value").handler(this::get);
        router.put("/admin/kv/value").handler(this::set);
        router.post("/admin/kv/update").handler(this::update);
        router.delete("/admin/kv/value").handler(this::remove);
    }

    private void listKeys(RoutingContext routing) {
        KeyQuery query = KeyQuery.of(routing);
        Replies.whenDone(
                routing,
                store.keys(query.prefix(), query.after(), query.limit() + 1),
                keys -> reply(routing, out -> {
                    JsonOutput.writeListField(
                            out, "keys", keys.stream().limit(query.limit()).toList());
                    query.writeNext(out, keys);
                }));
    }

    private void listEntries(RoutingContext routing) {
        KeyQuery query = KeyQuery.of(routing);
        Replies.whenDone(routing, store.list(query.prefix(), query.after(), query.limit()), listing -> {
            List<String> keys = listing.entries().stream().map(State.Entry::key).toList();
            Replies.whenDone(
                    routing,
                    KeyExpiries.of(keys, store::expiry),
                    expiries -> reply(routing, out -> {
                        out.writeArrayFieldStart("entries");
                        for (State.Entry entry : listing.entries()) {
                            out.writeStartObject();
                            writeMembers(out, entry, expiries);
                            out.writeEndObject();
                        }
                        out.writeEndArray();
                        out.writeStringField("next", listing.hasMore() ? keys.getLast() : null);
                    }));
        });
    }

    private void get(RoutingContext routing) {
        String key = KeyQuery.of(routing).key();
        withValue(
                routing,
                key,
                value -> Replies.whenDone(
                        routing,
                        KeyExpiries.of(List.of(key), store::expiry),
                        expiries -> reply(routing, out -> writeMembers(out, new State.Entry(key, value), expiries))));
    }

    private static void writeMembers(JsonGenerator out, State.Entry entry, KeyExpiries expiries) throws IOException {
        out.writeStringField("key", entry.key());
        JsonOutput.writeJsonField(out, "value", entry.value());
        expiries.writeField(out, entry.key());
    }

    private void set(RoutingContext routing) {
        String key = KeyQuery.of(routing).key();
        Duration timeToLive = KeyQuery.of(routing).timeToLive().orElse(DAY);
        RequestBodies.read(
                routing,
                SizeLimits.MAX_MESSAGE_BYTES,
                body -> confirm(
                        routing, key, store.set(key, RequestBodies.toJson(routing.request(), body), timeToLive)));
    }

    /** Stores {@code value} only if the key holds {@code expected}. In both, null stands for no value. */
    private void update(RoutingContext routing) {
        String key = KeyQuery.of(routing).key();
        Duration timeToLive = KeyQuery.of(routing).timeToLive().orElse(DAY);
        RequestBodies.read(routing, 2 * SizeLimits.MAX_MESSAGE_BYTES + 1024, body -> {
            Map<String, Json> members = JsonTrees.members(RequestBodies.toJson(routing.request(), body))
                    .orElse(Map.of());
            Json expected = members.get("expected");
            Json value = members.get("value");
            if (expected == null || value == null) {
                throw ApiError.badRequest("the body must be an object with expected and value");
            } else if (value.bytes().length > SizeLimits.MAX_MESSAGE_BYTES) {
                throw new ApiError(
                        413,
                        "too_large",
                        "value is larger than " + Quantities.formatBytes(SizeLimits.MAX_MESSAGE_BYTES));
            }
            tryUpdate(routing, key, expected, value.equals(Json.NULL) ? null : value, timeToLive);
        });
    }

    private void tryUpdate(
            RoutingContext routing, String key, Json expected, @Nullable Json value, Duration timeToLive) {
        Replies.whenDone(routing, store.get(key), current -> {
            if (!isSame(current.orElse(Json.NULL), expected)) {
                throw new ApiError(
                        409, "conflict", "'" + key + (current.isEmpty() ? "' has no value" : "' holds another value"));
            }
            Replies.whenDone(routing, store.compareAndSet(key, current.orElse(null), value, timeToLive), stored -> {
                if (stored) {
                    reply(routing, out -> out.writeStringField("key", key));
                } else {
                    tryUpdate(routing, key, expected, value, timeToLive);
                }
            });
        });
    }

    /** Whatever their spacing, and the order of their members. */
    private static boolean isSame(Json a, Json b) {
        return a.equals(b)
                || JsonTrees.read(a)
                        .filter(tree -> tree.equals(JsonTrees.read(b).orElse(null)))
                        .isPresent();
    }

    private void remove(RoutingContext routing) {
        String key = KeyQuery.of(routing).key();
        withValue(routing, key, _ -> confirm(routing, key, store.remove(key)));
    }

    private void withValue(RoutingContext routing, String key, Consumer<Json> then) {
        Replies.whenDone(
                routing,
                store.get(key),
                found -> then.accept(found.orElseThrow(
                        () -> new ApiError(404, "not_found", "no value is stored under '" + key + "'"))));
    }

    private static void confirm(RoutingContext routing, String key, CompletableFuture<Void> write) {
        Replies.whenDone(routing, write, _ -> reply(routing, out -> out.writeStringField("key", key)));
    }

    private static void reply(RoutingContext routing, JsonOutput.Content members) {
        Replies.json(routing.response(), JsonOutput.object(members));
    }
}
