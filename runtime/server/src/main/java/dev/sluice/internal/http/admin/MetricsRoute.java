package dev.sluice.internal.http.admin;

import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.Routes;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.Router;
import java.util.function.Supplier;

/** Serves Prometheus. */
public final class MetricsRoute implements Routes {
    private final Supplier<String> scrape;
    private final AdminGuard guard;
    private final boolean isOpen;

    /** {@code scrape} may block. If it {@code isOpen}, a request to a loopback name needs no token. */
    public MetricsRoute(Supplier<String> scrape, AdminGuard guard, boolean isOpen) {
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
            if (!guard.admitsObserver(routing, isOpen)) {
                guard.check(routing);
            }
            Replies.afterBlocking(
                    routing,
                    scrape,
                    text -> routing.response()
                            .putHeader("content-type", "text/plain; version=0.0.4; charset=utf-8")
                            .end(text));
        });
    }
}
