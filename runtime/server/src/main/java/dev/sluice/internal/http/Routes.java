package dev.sluice.internal.http;

import io.vertx.ext.web.Router;

/** A part of the HTTP API. Each event loop has a router of its own, and they share the one instance. */
public interface Routes {
    void addTo(Router router);
}
