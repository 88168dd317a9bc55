package dev.sluice.internal.http;

import dev.sluice.internal.manifest.Assets;
import io.netty.buffer.Unpooled;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.Map;
import java.util.function.Supplier;

/** Serves the current version's static files, at every path that is not the server's own. */
public final class AssetRoutes implements Routes {
    private static final String INDEX = "index.html";

    /** Were the route to match the server's own paths too, a wrong method there would get a 404 in place of its 405. */
    private static final String UNRESERVED = "/(?!(?:" + String.join("|", Assets.RESERVED) + ")(?:/|$)).*";

    private final Supplier<Assets> current;

    public AssetRoutes(Supplier<Assets> current) {
        this.current = current;
    }

    @Override
    public void addTo(Router router) {
        router.routeWithRegex(UNRESERVED).handler(this::handle);
    }

    /** A path is only ever a key among the version's files, so none can reach the disk. */
    private void handle(RoutingContext routing) {
        Map<String, Assets.Asset> files = current.get().files();
        String path = Requests.normalizedPath(routing);
        if (files.isEmpty() || path.contains("%2F") || path.contains("%2f")) {
            routing.next();
            return;
        }
        String name = Requests.decodedPath(path).substring(1) + (path.endsWith("/") ? INDEX : "");
        Assets.Asset asset = files.get(name);
        HttpMethod method = routing.request().method();
        if (asset == null && !files.containsKey(name + "/" + INDEX)) {
            routing.next();
        } else if (!method.equals(HttpMethod.GET) && !method.equals(HttpMethod.HEAD)) {
            routing.response().putHeader(HttpHeaders.ALLOW, "GET, HEAD");
            throw new ApiError(405, "method_not_allowed", method + " is not allowed here");
        } else if (asset == null) {
            redirectToFolder(routing, path);
        } else {
            UserPages.requireHarmlessWorker(routing);
            send(routing, name, asset);
        }
    }

    /** A page's relative links need the final slash. The address is relative too, for the sake of a proxy's prefix. */
    private static void redirectToFolder(RoutingContext routing, String path) {
        String query = routing.request().query();
        routing.response()
                .setStatusCode(307)
                .putHeader(
                        HttpHeaders.LOCATION,
                        "." + path.substring(path.lastIndexOf('/')) + "/" + (query == null ? "" : "?" + query))
                .end();
    }

    private static void send(RoutingContext routing, String name, Assets.Asset asset) {
        HttpServerRequest request = routing.request();
        String tag = '"' + asset.digest().substring(0, 32) + '"';
        if (isHeld(request, tag)) {
            validators(routing, tag).setStatusCode(304).end();
            return;
        }
        int size = asset.bytes().length;
        boolean isHead = request.method().equals(HttpMethod.HEAD);
        String unchanged = request.getHeader("if-range");
        ByteRange range = isHead || (unchanged != null && !unchanged.equals(tag))
                ? null
                : ByteRange.parse(request.getHeader("range"), size);
        if (range != null && range.isEmpty()) {
            routing.response().putHeader(HttpHeaders.CONTENT_RANGE, "bytes */" + size);
            throw new ApiError(416, "range_not_satisfiable", "the file has " + size + " bytes");
        }
        ByteRange part = range != null ? range : new ByteRange(0, isHead ? 0 : size);
        Replies.Body body = Replies.admit(routing, Unpooled.wrappedBuffer(asset.bytes(), part.start(), part.length()));
        HttpServerResponse response = validators(routing, tag)
                .putHeader(HttpHeaders.CONTENT_TYPE, MediaTypes.of(name))
                .putHeader(HttpHeaders.ACCEPT_RANGES, "bytes")
                .putHeader("x-content-type-options", "nosniff");
        if (range != null) {
            response.setStatusCode(206)
                    .putHeader(
                            HttpHeaders.CONTENT_RANGE, "bytes " + range.start() + "-" + (range.end() - 1) + "/" + size);
        }
        if (isHead) {
            response.putHeader(HttpHeaders.CONTENT_LENGTH, Integer.toString(size))
                    .end();
        } else {
            body.send();
        }
    }

    /** A browser may keep a file but must ask before each use, so a deployment or rollback shows at once. */
    private static HttpServerResponse validators(RoutingContext routing, String tag) {
        return routing.response().putHeader(HttpHeaders.ETAG, tag).putHeader(HttpHeaders.CACHE_CONTROL, "no-cache");
    }

    /** A proxy that compresses makes a tag weak, with {@code W/} before it, and that still counts. */
    private static boolean isHeld(HttpServerRequest request, String tag) {
        return request.headers().getAll(HttpHeaders.IF_NONE_MATCH).stream()
                .anyMatch(tags -> tags.contains(tag) || tags.equals("*"));
    }
}
