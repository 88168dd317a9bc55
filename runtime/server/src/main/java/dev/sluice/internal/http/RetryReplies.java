package dev.sluice.internal.http;

import dev.sluice.api.Json;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;

/** Says "try again" to the subscribers that would take a 503 as final. */
public final class RetryReplies {
    private static final String EVENT_STREAM = "text/event-stream";
    private static final Pattern EVENTS_PATH = Pattern.compile("/v1/channels/[^/]+/events/?");

    /** A range, so that those who were refused together do not return together. */
    private static final int MIN_RETRY_MILLIS = 1000;

    private static final int MAX_RETRY_MILLIS = 3000;

    private RetryReplies() {}

    /** An EventSource always names the type. Other clients can read a status, and are better served by one. */
    static boolean isEventSource(RoutingContext routing) {
        HttpServerRequest request = routing.request();
        String accepted = request.getHeader(HttpHeaders.ACCEPT);
        return request.method().equals(HttpMethod.GET)
                && accepted != null
                && accepted.contains(EVENT_STREAM)
                && EVENTS_PATH.matcher(Requests.normalizedPath(routing)).matches();
    }

    /** An EventSource gives up at any status but 200, and reconnects from its cursor when a stream ends. */
    static void sendEmptyStream(RoutingContext routing, ApiError error) {
        int millis = ThreadLocalRandom.current().nextInt(MIN_RETRY_MILLIS, MAX_RETRY_MILLIS);
        String reason = String.valueOf(error.getMessage()).replaceAll("[\r\n]", " ");
        routing.response()
                .putHeader(HttpHeaders.CONTENT_TYPE, EVENT_STREAM)
                .putHeader(HttpHeaders.CACHE_CONTROL, "no-store")
                .setStatusCode(200)
                .end(": unavailable: " + reason + "\nretry: " + millis + "\n\n");
    }

    /**
     * Sends all but the last byte of a reply, which a client takes for a failure of the network. So would a bare reset be,
     * but a proxy turns that into a 502 and stops using the server, while this it can only pass on.
     */
    public static void sendCutShort(RoutingContext routing, Json body) {
        HttpServerRequest request = routing.request();
        byte[] bytes = body.bytes();
        routing.response()
                .putHeader(HttpHeaders.CONTENT_TYPE, "application/json")
                .putHeader(HttpHeaders.CONTENT_LENGTH, String.valueOf(bytes.length + 1))
                .write(Buffer.buffer(bytes));
        if (request.version() == HttpVersion.HTTP_1_1 || request.version() == HttpVersion.HTTP_1_0) {
            // Vert.x holds back what is written while it is reading.
            Sockets.of(request.connection()).flush();
        }
        Sockets.abort(request);
    }
}
