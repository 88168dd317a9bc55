package dev.sluice.internal.http.admin;

import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.OriginGuard;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.Routes;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Serves Prometheus. */
public final class MetricsRoute implements Routes {
    private final Supplier<String> scrape;
    private final @Nullable AdminGuard guard;
    private final boolean isOpen;

    /** Open if there is no {@code guard}. */
    public MetricsRoute(Supplier<String> scrape, @Nullable AdminGuard guard) {
        this(scrape, guard, guard == null);
    }

    /** {@code scrape} may block. If it {@code isOpen}, a request to a loopback name needs no token. */
    public MetricsRoute(Supplier<String> scrape, @Nullable AdminGuard guard, boolean isOpen) {
        this.isOpen = isOpen;
        this.scrape = scrape;
        this.guard = guard;
    }

    @Override
    public void addTo(Router router) {
        router.get("/metrics").handler(routing -> {
            // What needs no token must not be readable by every page that a browser on this machine opens.
            MultiMap headers = routing.response().headers();
            if ("*".equals(headers.get(HttpHeaders.ACCESS_CONTROL_ALLOW_ORIGIN))) {
                headers.remove(HttpHeaders.ACCESS_CONTROL_ALLOW_ORIGIN);
            }
            if (!isOpen || !OriginGuard.namesLoopback(routing.request())) {
                requireToken(routing);
            }
            Replies.afterBlocking(
                    routing,
                    scrape,
                    text -> routing.response()
                            .putHeader("content-type", "text/plain; version=0.0.4; charset=utf-8")
                            .end(text));
        });
    }

    private void requireToken(RoutingContext routing) {
        if (guard == null) {
            throw new ApiError(403, "forbidden", "the metrics are served only to localhost and loopback addresses");
        }
        guard.check(routing);
    }
}
