package dev.sluice.internal.http.admin;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.store.ValueStore;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The counters of kvstore. */
public final class CounterRoutes implements Routes {
    private final ValueStore store;

    public CounterRoutes(ValueStore store) {
        this.store = store;
    }

    @Override
    public void addTo(Router router) {
        router.get("/admin/kv/counters").handler(this::list);
        router.post("/admin/kv/counter").handler(this::increment);
        router.delete("/admin/kv/counter").handler(this::remove);
    }

    private void list(RoutingContext routing) {
        KeyQuery query = KeyQuery.of(routing);
        Replies.whenDone(routing, store.counterKeys(query.prefix(), query.after(), query.limit() + 1), keys -> {
            List<String> page = keys.stream().limit(query.limit()).toList();
            List<CompletableFuture<Double>> values =
                    page.stream().map(store::counter).toList();
            Replies.whenDone(
                    routing,
                    CompletableFuture.allOf(values.toArray(CompletableFuture<?>[]::new))
                            .thenCompose(_ -> KeyExpiries.of(page, store::counterExpiry)),
                    expiries -> Replies.json(routing.response(), JsonOutput.object(out -> {
                        out.writeArrayFieldStart("counters");
                        for (int i = 0; i < page.size(); i++) {
                            out.writeStartObject();
                            writeMembers(out, page.get(i), values.get(i).resultNow());
                            expiries.writeField(out, page.get(i));
                            out.writeEndObject();
                        }
                        out.writeEndArray();
                        query.writeNext(out, keys);
                    })));
        });
    }

    private void increment(RoutingContext routing) {
        KeyQuery query = KeyQuery.of(routing);
        String step = query.query().text("step");
        if (!step.matches("(-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?)?")) {
            throw ApiError.badRequest("step must be a number");
        }
        Replies.whenDone(
                routing,
                store.increment(
                        query.key(),
                        step.isEmpty() ? 1 : Double.parseDouble(step),
                        query.timeToLive().orElse(null)),
                value -> Replies.json(
                        routing.response(), JsonOutput.object(out -> writeMembers(out, query.key(), value))));
    }

    private void remove(RoutingContext routing) {
        String key = KeyQuery.of(routing).key();
        Replies.whenDone(routing, store.counterKeys(key, "", 1), first -> {
            if (!first.contains(key)) {
                throw new ApiError(404, "not_found", "there is no counter '" + key + "'");
            }
            Replies.whenDone(
                    routing,
                    store.removeCounter(key),
                    _ -> Replies.json(routing.response(), JsonOutput.object(out -> out.writeStringField("key", key))));
        });
    }

    private static void writeMembers(JsonGenerator out, String key, double value) throws IOException {
        out.writeStringField("key", key);
        out.writeFieldName("value");
        out.writeNumber(BigDecimal.valueOf(value).stripTrailingZeros().toPlainString());
    }
}
