package dev.sluice.internal.http.admin;

import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.Routes;
import io.vertx.ext.web.Router;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Serves Prometheus. */
public final class MetricsRoute implements Routes {
    private final Supplier<String> scrape;
    private final @Nullable AdminGuard guard;

    /** {@code scrape} may block. With no {@code guard}, anyone who can connect may read. */
    public MetricsRoute(Supplier<String> scrape, @Nullable AdminGuard guard) {
        this.scrape = scrape;
        this.guard = guard;
    }

    @Override
    public void addTo(Router router) {
        router.get("/metrics").handler(routing -> {
            if (guard != null) {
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
