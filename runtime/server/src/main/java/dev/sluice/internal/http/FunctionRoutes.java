package dev.sluice.internal.http;

import dev.sluice.api.port.OutboundHttp.Header;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Reply;
import dev.sluice.internal.pipeline.RequestFunctions;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Keys;
import dev.sluice.internal.sandbox.Outcome;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Request functions, at Sluice's own address for them and at PubNub's. */
public final class FunctionRoutes implements Routes {
    private static final String NATIVE_PREFIX = "/fn";
    private static final String PUBNUB_PREFIX = "/v1/blocks/sub-key/";

    /** These describe the connection, which is the server's business. */
    private static final Set<String> FRAMING_HEADERS =
            Set.of("connection", "content-length", "keep-alive", "te", "trailer", "transfer-encoding", "upgrade");

    private final RequestFunctions functions;
    private final Keys keys;

    public FunctionRoutes(RequestFunctions functions, Keys keys) {
        this.functions = functions;
        this.keys = keys;
    }

    @Override
    public void addTo(Router router) {
        router.route(NATIVE_PREFIX + "/*").handler(routing -> call(routing, NATIVE_PREFIX.length()));
        router.route(PUBNUB_PREFIX + ":sub/*").handler(routing -> {
            if (!Requests.pathParam(routing, "sub").equals(keys.subscribe())) {
                throw new ApiError(404, "not_found", "this server has another subscribe key");
            }
            call(routing, Requests.normalizedPath(routing).indexOf('/', PUBNUB_PREFIX.length()));
        });
    }

    static boolean serves(String path) {
        return path.equals(NATIVE_PREFIX) || path.startsWith(NATIVE_PREFIX + "/") || path.startsWith(PUBNUB_PREFIX);
    }

    private void call(RoutingContext routing, int pathStart) {
        UserPages.requireHarmlessWorker(routing);
        HttpServerRequest request = routing.request();
        String fullPath = Requests.normalizedPath(routing);
        String path = pathStart < 0 || pathStart >= fullPath.length()
                ? "/"
                : Requests.decodedPath(fullPath.substring(pathStart));
        RequestBodies.read(routing, SizeLimits.MAX_MESSAGE_BYTES, body -> {
            Event.Request event = new Event.Request(
                    request.method().name(),
                    path,
                    headers(request),
                    body,
                    Requests.lenientSender(request),
                    request.isSSL());
            Replies.whenDone(routing, functions.call(event), reply -> {
                switch (reply) {
                    case Reply.Sent(Outcome.Responded response) -> send(routing, response);
                    case Refusal refusal -> throw ApiError.of(refusal);
                }
            });
        });
    }

    private static Map<String, String> headers(HttpServerRequest request) {
        Map<String, String> headers = new LinkedHashMap<>();
        request.headers().forEach((name, value) -> {
            String lowerCase = name.toLowerCase(Locale.ROOT);
            headers.merge(lowerCase, value, (first, next) -> first + (lowerCase.equals("cookie") ? "; " : ", ") + next);
        });
        if (request.version() == HttpVersion.HTTP_2) {
            // It has no Host header of its own.
            headers.putIfAbsent("host", Objects.toString(request.authority(), ""));
        }
        return headers;
    }

    private static void send(RoutingContext routing, Outcome.Responded reply) {
        Replies.Body body = Replies.admit(routing, reply.body());
        HttpServerResponse response = routing.response();
        for (Header header : reply.headers()) {
            if (!FRAMING_HEADERS.contains(header.name().toLowerCase(Locale.ROOT))) {
                response.headers().add(header.name(), header.value().strip());
            }
        }
        UserPages.confine(response.headers());
        response.setStatusCode(reply.status());
        if (reply.status() == 204 || reply.status() == 304) {
            response.end();
        } else {
            body.send();
        }
    }
}
