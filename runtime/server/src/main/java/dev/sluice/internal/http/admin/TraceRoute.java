package dev.sluice.internal.http.admin;

import dev.sluice.api.port.Publisher;
import dev.sluice.internal.http.IdempotencyKeys;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.RequestBodies;
import dev.sluice.internal.http.Requests;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.internal.observe.TraceReport;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Publishing;
import dev.sluice.internal.pipeline.Verb;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;

/** Publishes a message, and reports all that came of it. */
public final class TraceRoute implements Routes {
    static final Duration PATIENCE = Duration.ofSeconds(10);

    private final Publishing publishing;

    public TraceRoute(Publishing publishing) {
        this.publishing = publishing;
    }

    @Override
    public void addTo(Router router) {
        router.post("/admin/trace/:channel").handler(this::trace);
    }

    private void trace(RoutingContext routing) {
        HttpServerRequest request = routing.request();
        RequestBodies.read(routing, SizeLimits.MAX_MESSAGE_BYTES, body -> {
            Publication publication = new Publication(
                    Verb.PUBLISH,
                    Requests.pathParam(routing, "channel"),
                    RequestBodies.toJson(request, body),
                    IdempotencyKeys.withHeader(request, Publisher.Options.NONE),
                    Requests.sender(request));
            Replies.whenDone(
                    routing,
                    TraceReport.publish(publishing, publication, PATIENCE),
                    trace -> Replies.json(routing.response(), trace));
        });
    }
}
