package dev.sluice.internal.http;

import io.vertx.core.Vertx;
import io.vertx.core.net.SocketAddress;
import io.vertx.ext.web.Router;
import java.net.InetAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The HTTP API as a router for an embedder's own server. */
public final class MountedRouter {
    private static final String ENTERED = MountedRouter.class.getName();

    private MountedRouter() {}

    /** Where that server listens is not known here, so guessable keys are refused for each client that is not local. */
    public static Router create(Vertx vertx, Admission admission, boolean keysAreGuessable, List<Routes> api) {
        Router router = Router.router(vertx);
        router.route().order(OriginGuard.ORDER - 1).handler(routing -> {
            routing.put(ENTERED, true);
            DateHeader.addTo(routing);
            SocketAddress client = routing.request().connection().remoteAddress();
            if (keysAreGuessable && !isLocal(client)) {
                throw new ApiError(
                        403, "forbidden", "with the demo keys, Sluice answers only clients on its own machine");
            }
            routing.next();
        });
        admission.guardMounted(router);
        api.forEach(routes -> routes.addTo(router));
        Methods.addHead(router);
        router.route().failureHandler(routing -> {
            // The failures of the embedder's earlier routes come by here too.
            if (routing.get(ENTERED) == null) {
                routing.next();
            } else {
                Failures.answer(routing);
            }
        });
        return router;
    }

    static boolean isLocal(@Nullable SocketAddress client) {
        return client != null
                && (client.isDomainSocket()
                        || InetAddress.ofLiteral(client.hostAddress()).isLoopbackAddress());
    }
}
