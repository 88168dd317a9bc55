package dev.sluice.internal.http.admin;

import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.MediaTypes;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.Requests;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.http.UserPages;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.regex.Pattern;

/** Serves the console's files from the jar. They hold no data, so they need no token. */
public final class ConsoleRoutes implements Routes {
    private static final String FOLDER = "/dev/sluice/internal/console/";
    private static final Pattern FILE_NAME = Pattern.compile("[a-z-]+\\.(js|css|svg)");

    /** With no trusted types, the browser refuses to parse any string as HTML, whatever the scripts do. */
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
            + "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
            + "require-trusted-types-for 'script'; trusted-types 'none'";

    @Override
    public void addTo(Router router) {
        router.get("/console").handler(ConsoleRoutes::sendPage);
        router.get("/console/:file").handler(routing -> {
            String name = Requests.pathParam(routing, "file");
            if (!FILE_NAME.matcher(name).matches()) {
                throw notFound(name);
            }
            send(routing, name);
        });
    }

    /** The page's addresses are relative, so that it works under a proxy's prefix. A final slash would shift them. */
    private static void sendPage(RoutingContext routing) {
        if (routing.normalizedPath().endsWith("/")) {
            routing.response()
                    .setStatusCode(308)
                    .putHeader("location", "../console")
                    .end();
        } else {
            send(routing, "index.html");
        }
    }

    private static void send(RoutingContext routing, String name) {
        Replies.afterBlocking(
                routing,
                () -> read(name),
                content -> routing.response()
                        .putHeader("content-type", MediaTypes.of(name))
                        .putHeader("content-security-policy", POLICY)
                        // Together these part the console's window from every other page of this origin.
                        .putHeader(UserPages.OPENER_POLICY, "same-origin")
                        .putHeader(UserPages.EMBEDDER_POLICY, "require-corp")
                        .putHeader("x-content-type-options", "nosniff")
                        .putHeader("referrer-policy", "same-origin")
                        .putHeader("cache-control", "no-cache")
                        .end(content));
    }

    private static Buffer read(String name) {
        try (InputStream in = ConsoleRoutes.class.getResourceAsStream(FOLDER + name)) {
            if (in == null) {
                throw notFound(name);
            }
            return Buffer.buffer(in.readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static ApiError notFound(String name) {
        return new ApiError(404, "not_found", "the console has no file named '" + name + "'");
    }
}
