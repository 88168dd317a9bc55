package dev.sluice.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.sandbox.Sender;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.HostAndPort;
import io.vertx.core.net.SocketAddress;
import io.vertx.ext.web.RoutingContext;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the parts of a request that several routes need. */
public final class Requests {
    private static final int MAX_PARAMETERS = 1024;
    private static final Pattern BARE_PERCENT = Pattern.compile("%(?!\\p{XDigit}{2})");

    private Requests() {}

    /** A parameter that the route's own path declares. */
    public static String pathParam(RoutingContext routing, String name) {
        return Objects.requireNonNull(routing.pathParam(name));
    }

    /** A path of the request, less the prefix that an embedder has mounted the routes under. */
    private static String withoutMount(RoutingContext routing, String path) {
        String mount = routing.mountPoint();
        if (mount == null) {
            return path;
        }
        // By segments, since the path may be spelt otherwise than the mount point, which is normalised.
        int at = 0;
        for (int segments = mount.split("/").length - 1; segments > 0 && at >= 0; segments--) {
            at = path.indexOf('/', at + 1);
        }
        return at < 0 ? "/" : path.substring(at);
    }

    static String normalizedPath(RoutingContext routing) {
        return withoutMount(routing, routing.normalizedPath());
    }

    static String decodedPath(String path) {
        return path.indexOf('%') < 0 ? path : new QueryStringDecoder(path).path();
    }

    /** As the client wrote it. */
    public static String rawPath(RoutingContext routing) {
        return withoutMount(routing, Objects.requireNonNull(routing.request().path()));
    }

    /** The query string. Of a name that is given twice, the last value counts. */
    public static Map<String, String> params(HttpServerRequest request) {
        return params(request.query());
    }

    private static Map<String, String> params(@Nullable String query) {
        if (query == null) {
            return Map.of();
        }
        Map<String, String> params = new LinkedHashMap<>();
        try {
            new QueryStringDecoder(query, UTF_8, false, MAX_PARAMETERS, true)
                    .parameters()
                    .forEach((name, values) -> params.put(name, values.getLast()));
        } catch (IllegalArgumentException e) {
            throw ApiError.badRequest("the query string has a % that is not followed by two hexadecimal digits");
        }
        return params;
    }

    public static Sender sender(HttpServerRequest request) {
        return sender(request, params(request));
    }

    /** For a request that may be anyone's webhook: in its query, a % that begins no escape stands for itself. */
    static Sender lenientSender(HttpServerRequest request) {
        String query = request.query();
        boolean hasEscapes = query != null && query.indexOf('%') >= 0;
        return sender(request, params(hasEscapes ? BARE_PERCENT.matcher(query).replaceAll("%25") : query));
    }

    private static Sender sender(HttpServerRequest request, Map<String, String> params) {
        SocketAddress client = request.remoteAddress();
        HostAndPort authority = request.authority();
        return Sender.of(
                request.uri(),
                params,
                client == null ? "" : client.hostAddress(),
                authority == null ? "" : authority.host(),
                Objects.requireNonNullElse(request.getHeader(HttpHeaders.USER_AGENT), ""));
    }

    /** A timetoken given as {@code text}, which errors call {@code name}. */
    public static OptionalLong timetoken(String name, @Nullable String text) {
        if (text == null || text.isEmpty()) {
            return OptionalLong.empty();
        } else if (!text.matches("\\d{1,18}")) {
            throw ApiError.badRequest(name + " must be a timetoken, such as 17000000000000000");
        }
        return OptionalLong.of(Long.parseLong(text));
    }
}
