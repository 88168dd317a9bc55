package dev.sluice.internal.http;

import dev.sluice.api.Json;
import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.observe.Warning;
import dev.sluice.internal.pipeline.Eviction;
import dev.sluice.internal.relay.RelayStatus;
import dev.sluice.internal.relay.Relays;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.StoreDamagedException;
import dev.sluice.internal.store.StoreFullException;
import dev.sluice.internal.store.WriteProbe;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Whether the process is alive, and whether it should be sent traffic. */
public final class HealthRoutes implements Routes {
    private static final Json OK = Json.trusted("{\"status\":\"ok\"}");

    private static final Duration WRITE_PATIENCE = Duration.ofSeconds(3);

    private record Ailing(String function, String state) {}

    private final Backend backend;
    private final Eviction eviction;
    private final WriteProbe probe;
    private final Sandboxes sandboxes;
    private final Relays relays;
    private final Supplier<List<Warning>> warnings;
    private final Predicate<RoutingContext> isOperator;

    /** Only a request that {@code isOperator} is given the text of connectors' errors. */
    public HealthRoutes(
            Backend backend,
            Eviction eviction,
            Sandboxes sandboxes,
            Relays relays,
            Supplier<List<Warning>> warnings,
            Predicate<RoutingContext> isOperator) {
        this.isOperator = isOperator;
        this.relays = relays;
        this.backend = backend;
        this.eviction = eviction;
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
        } else if (backend.damage().isPresent()) {
            throw new StoreDamagedException(backend.damage().get());
        } else if (eviction.isRefusing()) {
            throw new StoreFullException(backend.space());
        }
        Replies.whenDone(routing, probe.commits(), committed -> {
            if (!committed) {
                throw new ApiError(503, "unavailable", "the store is not taking writes");
            }
            Replies.json(routing.response(), OK);
        });
    }

    /** A failing loop or a damaged store needs an operator at once. A function or a connector in trouble, or a full store, leaves it 200. */
    private void health(RoutingContext routing) {
        List<String> failing = Loop.failing();
        Optional<String> damage = backend.damage();
        if (failing.isEmpty() && damage.isEmpty()) {
            // Another site's page may be allowed to read this reply, and would pass for an operator on loopback.
            boolean isFromPage = routing.request().headers().contains("origin");
            Replies.json(routing.response(), state(!isFromPage && isOperator.test(routing)));
        } else {
            Replies.json(routing.response().setStatusCode(503), JsonOutput.object(out -> {
                out.writeStringField("status", "failing");
                JsonOutput.writeListField(out, "loops", failing);
                if (damage.isPresent()) {
                    out.writeStringField("store", damage.get());
                }
            }));
        }
    }

    private Json state(boolean withErrorText) {
        List<Ailing> ailing = Stream.concat(
                        sandboxes.restrictions().stream()
                                .map(each ->
                                        new Ailing(each.function(), each.kind().toString())),
                        warnings.get().stream()
                                .map(each ->
                                        new Ailing(each.function(), each.kind().toString())))
                .toList();
        boolean isFull = eviction.isRefusing();
        List<RelayStatus> connectors = relays.statuses();
        boolean isWell = ailing.isEmpty() && !isFull && connectors.stream().noneMatch(RelayStatus::isAiling);
        return JsonOutput.object(out -> {
            out.writeStringField("status", isWell ? "ok" : "degraded");
            if (isFull) {
                out.writeStringField("store", "full");
            }
            if (!isWell) {
                out.writeArrayFieldStart("functions");
                for (Ailing each : ailing) {
                    out.writeStartObject();
                    out.writeStringField("function", each.function());
                    out.writeStringField("state", each.state());
                    out.writeEndObject();
                }
                out.writeEndArray();
            }
            if (!connectors.isEmpty()) {
                out.writeArrayFieldStart("connectors");
                for (RelayStatus each : connectors) {
                    out.writeStartObject();
                    each.writeMembers(out, withErrorText);
                    out.writeEndObject();
                }
                out.writeEndArray();
            }
        });
    }
}
