package dev.sluice.http;

import dev.sluice.api.Json;
import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Ways to answer that every route needs. */
public final class Replies {
    private static final CharSequence APPLICATION_JSON = HttpHeaders.createOptimized("application/json");

    private Replies() {}

    public static void json(HttpServerResponse response, Json body) {
        response.putHeader(HttpHeaders.CONTENT_TYPE, APPLICATION_JSON).end(Buffer.buffer(body.bytes()));
    }

    /** Goes on with a result back on the request's event loop, unless the client has left. A failure fails the route. */
    public static <T> void whenDone(RoutingContext routing, CompletableFuture<T> result, Consumer<T> reply) {
        Context eventLoop = routing.vertx().getOrCreateContext();
        var _ = result.whenComplete((value, failure) -> eventLoop.runOnContext(_ -> {
            if (routing.response().closed()) {
                return;
            } else if (failure != null) {
                routing.fail(failure);
            } else {
                guarded(routing, () -> reply.accept(value));
            }
        }));
    }

    /** Outside a route's own handler, the router does not see what is thrown. This shows it. */
    static void guarded(RoutingContext routing, Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            routing.fail(e);
        }
    }
}
