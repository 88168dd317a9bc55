package dev.sluice.internal.http;

import dev.sluice.api.Json;
import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.observe.Warning;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.WriteProbe;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Whether the process is alive, and whether it should be sent traffic. */
public final class HealthRoutes implements Routes {
    private static final Json OK = Json.trusted("{\"status\":\"ok\"}");

    private static final Duration WRITE_PATIENCE = Duration.ofSeconds(3);

    private record Ailing(String function, String state) {}

    private final WriteProbe probe;
    private final Sandboxes sandboxes;
    private final Supplier<List<Warning>> warnings;

    public HealthRoutes(Backend backend, Sandboxes sandboxes, Supplier<List<Warning>> warnings) {
        this.probe = new WriteProbe(backend, WRITE_PATIENCE);
        this.sandboxes = sandboxes;
        this.warnings = warnings;
    }

    @Override
    public void addTo(Router router) {
        router.get("/healthz").handler(this::health);
        router.get("/readyz").handler(this::readiness);
    }

    private void readiness(RoutingContext routing) {
        List<String> failing = Loop.failing();
        if (!failing.isEmpty()) {
            throw new ApiError(503, "unavailable", "the server is failing in " + String.join(", ", failing));
        }
        Replies.whenDone(routing, probe.commits(), committed -> {
            if (!committed) {
                throw new ApiError(503, "unavailable", "the store is not taking writes");
            }
            Replies.json(routing.response(), OK);
        });
    }

    /** A failing loop is a reason to restart the server. A function in trouble is not, so that leaves it 200. */
    private void health(RoutingContext routing) {
        List<String> failing = Loop.failing();
        if (failing.isEmpty()) {
            Replies.json(routing.response(), stateOfFunctions());
        } else {
            Replies.json(routing.response().setStatusCode(503), JsonOutput.object(out -> {
                out.writeStringField("status", "failing");
                JsonOutput.writeListField(out, "loops", failing);
            }));
        }
    }

    private Json stateOfFunctions() {
        List<Ailing> ailing = Stream.concat(
                        sandboxes.restrictions().stream()
                                .map(each ->
                                        new Ailing(each.function(), each.kind().toString())),
                        warnings.get().stream()
                                .map(each ->
                                        new Ailing(each.function(), each.kind().toString())))
                .toList();
        return ailing.isEmpty()
                ? OK
                : JsonOutput.object(out -> {
                    out.writeStringField("status", "degraded");
                    out.writeArrayFieldStart("functions");
                    for (Ailing each : ailing) {
                        out.writeStartObject();
                        out.writeStringField("function", each.function());
                        out.writeStringField("state", each.state());
                        out.writeEndObject();
                    }
                    out.writeEndArray();
                });
    }
}
