package dev.sluice.internal.http;

import dev.sluice.internal.concurrent.LogThrottle;
import io.vertx.core.MultiMap;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the pages of assets and request functions away from the console, whose origin they share. A browser would let
 * such a page into the console in two ways, besides storage: by a service worker above it, and by a handle to its window.
 */
public final class UserPages {
    public static final String OPENER_POLICY = "cross-origin-opener-policy";
    public static final String EMBEDDER_POLICY = "cross-origin-embedder-policy";

    private static final String WORKER_SCOPE = "service-worker-allowed";
    private static final Pattern FUNCTIONS_SCOPE = Pattern.compile("/fn/[\\w/-]*");
    private static final Logger LOG = LoggerFactory.getLogger(UserPages.class);
    private static final LogThrottle WARNINGS = new LogThrottle(Duration.ofMinutes(1));

    private UserPages() {}

    /** A worker may control the folder that its script is in, and at the top that takes in the console. */
    static void requireHarmlessWorker(RoutingContext routing) {
        if (routing.request().headers().contains("service-worker")
                && Requests.normalizedPath(routing).lastIndexOf('/') == 0) {
            throw new ApiError(
                    403,
                    "forbidden",
                    "a service worker here could control the console; put it and its pages in a folder");
        }
    }

    /** Takes from a function's reply the headers that would undo this protection. */
    static void confine(MultiMap headers) {
        if (headers.contains(WORKER_SCOPE)
                && !headers.getAll(WORKER_SCOPE).stream().allMatch(FUNCTIONS_SCOPE.asMatchPredicate())) {
            remove(headers, WORKER_SCOPE, "it may only name a path under /fn/");
        }
        // Only windows with the same two policies as the console's can reach it.
        if (headers.contains(EMBEDDER_POLICY) && headers.contains(OPENER_POLICY)) {
            remove(
                    headers,
                    EMBEDDER_POLICY,
                    "with " + OPENER_POLICY + " it would let the page reach the console's window");
        }
    }

    private static void remove(MultiMap headers, String name, String why) {
        headers.remove(name);
        if (WARNINGS.mayLog()) {
            LOG.warn("A request function's {} header was not sent: {}", name, why);
        }
    }
}
