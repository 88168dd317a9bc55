package dev.sluice.internal.http;

import dev.sluice.internal.names.Host;
import dev.sluice.internal.names.InvalidNameException;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Decides which web pages may use the server, and tells browsers so. It comes before every other route.
 *
 * <p>A server whose keys anyone could guess is protected only by being on loopback, which a browser on the same machine
 * undoes: any page can make it send a request, and a name that is rebound to 127.0.0.1 makes the server that page's own.
 */
public final class OriginGuard implements Routes {
    /** Before the routes that have no order of their own. */
    static final int ORDER = -2;

    private static final String ANY = "*";

    private final boolean keysAreGuessable;
    private final Set<String> origins;
    private final Set<String> hosts;

    /** With real keys and no {@code allowed} origins, every page is allowed. */
    public OriginGuard(boolean keysAreGuessable, List<String> allowed) {
        this.keysAreGuessable = keysAreGuessable;
        this.origins = allowed.isEmpty() && !keysAreGuessable
                ? Set.of(ANY)
                : allowed.stream().map(OriginGuard::originOf).collect(Collectors.toSet());
        this.hosts = origins.stream().map(origin -> hostOf(authorityOf(origin))).collect(Collectors.toSet());
    }

    @Override
    public void addTo(Router router) {
        router.route().order(ORDER).handler(this::handle);
    }

    private void handle(RoutingContext routing) {
        HttpServerRequest request = routing.request();
        String origin = request.getHeader(HttpHeaders.ORIGIN);
        if (!origins.contains(ANY)) {
            check(request, origin);
        }
        // A request function sets its own headers, and answers its own preflights.
        if (origin == null || FunctionRoutes.serves(Requests.normalizedPath(routing))) {
            routing.next();
            return;
        }
        HttpServerResponse response = routing.response()
                .putHeader(HttpHeaders.ACCESS_CONTROL_ALLOW_ORIGIN, origins.contains(ANY) ? ANY : origin)
                .putHeader(HttpHeaders.VARY, HttpHeaders.ORIGIN);
        if (request.method().equals(HttpMethod.OPTIONS)) {
            response.setStatusCode(204)
                    .putHeader(HttpHeaders.ACCESS_CONTROL_ALLOW_METHODS, "GET, POST, PUT, DELETE")
                    .putHeader(
                            HttpHeaders.ACCESS_CONTROL_ALLOW_HEADERS,
                            "authorization, content-type, content-encoding, last-event-id, idempotency-key")
                    .putHeader(HttpHeaders.ACCESS_CONTROL_MAX_AGE, "7200")
                    .end();
        } else {
            routing.next();
        }
    }

    private void check(HttpServerRequest request, @Nullable String origin) {
        String host = hostAndPortOf(request).toLowerCase(Locale.ROOT);
        if (keysAreGuessable && !isLoopback(hostOf(host)) && !hosts.contains(hostOf(host))) {
            throw refusal("with the demo keys, the server does not answer to the name " + hostOf(host));
        }
        // An image or a link sends no Origin, and a PubNub publish is a GET.
        String page = origin != null || !keysAreGuessable ? origin : request.getHeader(HttpHeaders.REFERER);
        if (page != null && !isAllowed(originOf(page), host)) {
            throw refusal("pages from " + originOf(page) + " may not use this server");
        } else if (page == null && keysAreGuessable && "cross-site".equals(request.getHeader("sec-fetch-site"))) {
            throw refusal("pages from other sites may not use this server");
        }
    }

    /** False for a name that someone else could have pointed at this machine. */
    public static boolean namesLoopback(HttpServerRequest request) {
        return isLoopback(hostOf(hostAndPortOf(request).toLowerCase(Locale.ROOT)));
    }

    /** HTTP/2 has no Host header. */
    private static String hostAndPortOf(HttpServerRequest request) {
        String header = request.getHeader(HttpHeaders.HOST);
        return header != null ? header : Objects.toString(request.authority(), "localhost");
    }

    private boolean isAllowed(String origin, String host) {
        return origins.contains(origin)
                || authorityOf(origin).equals(host)
                || (keysAreGuessable && isLoopback(hostOf(authorityOf(origin))));
    }

    private static boolean isLoopback(String host) {
        if (host.equals("127.0.0.1") || host.equals("localhost") || host.endsWith(".localhost")) {
            return true;
        }
        try {
            Host parsed = Host.parse(host);
            return parsed.address() != null && parsed.address().isLoopbackAddress();
        } catch (InvalidNameException e) {
            return false;
        }
    }

    /** A URL up to its path. */
    private static String originOf(String url) {
        int path = url.indexOf('/', url.indexOf("://") + 3);
        return (path < 0 ? url : url.substring(0, path)).toLowerCase(Locale.ROOT);
    }

    private static String authorityOf(String origin) {
        int scheme = origin.indexOf("://");
        return scheme < 0 ? "" : origin.substring(scheme + 3);
    }

    private static String hostOf(String authority) {
        int colon = authority.lastIndexOf(':');
        return colon > authority.lastIndexOf(']') ? authority.substring(0, colon) : authority;
    }

    private static ApiError refusal(String why) {
        return new ApiError(403, "origin_not_allowed", why + "; --allow-origin allows an origin and its host");
    }
}
