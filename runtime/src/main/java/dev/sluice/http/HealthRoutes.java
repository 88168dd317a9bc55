package dev.sluice.http;

import dev.sluice.api.Json;
import dev.sluice.store.Backend;
import io.vertx.ext.web.Router;

/** Whether the process is alive, and whether it should be sent traffic. */
public final class HealthRoutes implements Routes {
    private static final Json OK = Json.trusted("{\"status\":\"ok\"}");

    private final Backend backend;

    public HealthRoutes(Backend backend) {
        this.backend = backend;
    }

    @Override
    public void addTo(Router router) {
        router.get("/healthz").handler(routing -> Replies.json(routing.response(), OK));
        router.get("/readyz").handler(routing -> {
            if (!backend.isReady()) {
                throw new ApiError(503, "unavailable", "the store is not taking writes");
            }
            Replies.json(routing.response(), OK);
        });
    }
}
