package dev.sluice.internal.http;

import dev.sluice.api.Json;
import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Supplier;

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

    /** Does blocking work on a worker thread, and goes on as {@link #whenDone} does. */
    public static <T> void afterBlocking(RoutingContext routing, Supplier<T> work, Consumer<T> reply) {
        Executor worker = task -> routing.vertx().executeBlocking(Executors.callable(task), false);
        whenDone(routing, CompletableFuture.supplyAsync(work, worker), reply);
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
