package dev.sluice.http.admin;

import dev.sluice.http.Bodies;
import dev.sluice.http.Replies;
import dev.sluice.http.Requests;
import dev.sluice.http.Routes;
import dev.sluice.manifest.Limits;
import dev.sluice.observe.Trace;
import dev.sluice.pipeline.Observer;
import dev.sluice.pipeline.Pipeline;
import dev.sluice.pipeline.Publication;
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
        Bodies.read(routing, Limits.MAX_MESSAGE_BYTES, body -> {
            Publication publication = new Publication(
                    Requests.pathParam(routing, "channel"), Bodies.toJson(request, body), Requests.sender(request));
            Replies.whenDone(
                    routing,
                    Trace.publish(pipeline, publication, observer, PATIENCE),
                    trace -> Replies.json(routing.response(), trace));
        });
    }
}
