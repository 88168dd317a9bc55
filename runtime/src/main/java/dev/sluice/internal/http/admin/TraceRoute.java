package dev.sluice.internal.http.admin;

import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.RequestBodies;
import dev.sluice.internal.http.Requests;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.manifest.FunctionLimits;
import dev.sluice.internal.observe.TraceReport;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Publication;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;

/** Publishes a message, and reports all that came of it. */
public final class TraceRoute implements Routes {
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final Pipeline pipeline;
    private final Observer observer;

    /** {@code observer} is the pipeline's own, so that a traced message is logged and counted like any other. */
    public TraceRoute(Pipeline pipeline, Observer observer) {
        this.pipeline = pipeline;
        this.observer = observer;
    }

    @Override
    public void addTo(Router router) {
        router.post("/admin/trace/:channel").handler(this::trace);
    }

    private void trace(RoutingContext routing) {
        HttpServerRequest request = routing.request();
        RequestBodies.read(routing, FunctionLimits.MAX_MESSAGE_BYTES, body -> {
            Publication publication = new Publication(
                    Requests.pathParam(routing, "channel"),
                    RequestBodies.toJson(request, body),
                    Requests.sender(request));
            Replies.whenDone(
                    routing,
                    TraceReport.publish(pipeline, publication, observer, PATIENCE),
                    trace -> Replies.json(routing.response(), trace));
        });
    }
}
