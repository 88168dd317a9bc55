package dev.sluice.internal.http;

import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.sandbox.Restriction;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.store.Backend;
import io.vertx.ext.web.Router;
import java.util.List;

/** Whether the process is alive, and whether it should be sent traffic. */
public final class HealthRoutes implements Routes {
    private static final Json OK = Json.trusted("{\"status\":\"ok\"}");

    private final Backend backend;
    private final Sandboxes sandboxes;

    public HealthRoutes(Backend backend, Sandboxes sandboxes) {
        this.sandboxes = sandboxes;
        this.backend = backend;
    }

    @Override
    public void addTo(Router router) {
        router.get("/healthz").handler(routing -> Replies.json(routing.response(), health()));
        router.get("/readyz").handler(routing -> {
            if (!backend.isReady()) {
                throw new ApiError(503, "unavailable", "the store is not taking writes");
            }
            Replies.json(routing.response(), OK);
        });
    }

    /** A bad function is no reason to restart the server, so this is 200 either way. */
    private Json health() {
        List<Restriction> restrictions = sandboxes.restrictions();
        return restrictions.isEmpty()
                ? OK
                : JsonOutput.object(out -> {
                    out.writeStringField("status", "degraded");
                    out.writeArrayFieldStart("functions");
                    for (Restriction restriction : restrictions) {
                        out.writeStartObject();
                        out.writeStringField("function", restriction.function());
                        out.writeStringField("state", restriction.kind().toString());
                        out.writeEndObject();
                    }
                    out.writeEndArray();
                });
    }
}
