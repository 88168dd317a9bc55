package dev.sluice.internal.http;

import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.text.Quantities;
import io.netty.channel.Channel;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What comes before any route: it refuses at once what the server has no room for, and closes connections that are too slow. */
public final class Admission {
    /** For a new connection's first headers, and for any request's body. */
    static final Duration REQUEST_TIME = Duration.ofSeconds(30);

    /** Longer than proxies keep idle connections, so that it is they who close them. */
    static final Duration IDLE_TIME = Duration.ofSeconds(75);

    /** Connections beyond the limit are told why; beyond this many more, they are just closed. */
    private static final int CONNECTIONS_TO_REFUSE = 256;

    private static final long CHECK_MILLIS = 1000;

    private final int maxConnections;
    private final Capacity capacity;
    private final LongSupplier millis;
    private final AtomicInteger connections = new AtomicInteger();

    private volatile boolean draining;

    public Admission(int maxConnections, Capacity capacity) {
        this.maxConnections = maxConnections;
        this.capacity = capacity;
        this.millis = capacity.millis();
    }

    /** From now on every request but /healthz is refused. */
    public void drain() {
        draining = true;
    }

    /** Guards one event loop's connections. Call it on that loop. */
    ConnectionGuard guardFor(Vertx vertx, Router router) {
        ConnectionGuard guard = new ConnectionGuard(router);
        vertx.setPeriodic(CHECK_MILLIS, _ -> guard.check());

        router.route().order(Integer.MIN_VALUE).handler(capacity::attachTo);
        return guard;
    }

    /** For routes in a server that is not ours, whose owner looks after the connections. */
    void guardMounted(Router router) {
        router.route().handler(routing -> {
            if (draining) {
                throw ApiError.of(Refusal.STOPPING);
            }
            capacity.attachTo(routing);
        });
    }

    private static void refuse(HttpServerRequest request, ApiError error) {
        error.sendTo(request.response().putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE));
        request.connection().close();
    }

    private static final class ConnectionState {
        final boolean overLimit;
        long since;

        @Nullable
        HttpServerRequest request;

        Duration idleTime = REQUEST_TIME;

        ConnectionState(boolean overLimit, long since) {
            this.overLimit = overLimit;
            this.since = since;
        }
    }

    final class ConnectionGuard implements Handler<HttpServerRequest> {
        private final Router router;
        private final Map<HttpConnection, ConnectionState> states = new HashMap<>();

        private ConnectionGuard(Router router) {
            this.router = router;
        }

        void connected(HttpConnection connection) {
            int count = connections.incrementAndGet();
            states.put(connection, new ConnectionState(count > maxConnections, millis.getAsLong()));
            // The connection's own close handler is lost when it becomes a WebSocket.
            Channel socket = Sockets.of(connection);
            socket.closeFuture().addListener(_ -> {
                connections.decrementAndGet();
                states.remove(connection);
            });
            if (count - CONNECTIONS_TO_REFUSE > maxConnections) {
                connection.close();
            }
        }

        @Override
        public void handle(HttpServerRequest request) {
            ConnectionState state = states.get(request.connection());
            if (state == null || state.overLimit) {
                refuse(
                        request,
                        new ApiError(
                                503, "unavailable", "the server has its limit of " + maxConnections + " connections"));
            } else if (draining && !"/healthz".equals(request.path())) {
                refuse(request, ApiError.of(Refusal.STOPPING));
            } else {
                state.request = request;
                state.since = millis.getAsLong();
                router.handle(request);
            }
        }

        private void check() {
            long now = millis.getAsLong();
            Map.copyOf(states).forEach((connection, state) -> {
                HttpServerRequest request = state.request;
                if (request == null) {
                    if (now - state.since > state.idleTime.toMillis()) {
                        connection.close();
                    }
                } else if (request.response().getStatusCode() == 101) {
                    states.remove(connection);
                } else if (!request.isEnded()) {
                    if (now - state.since > REQUEST_TIME.toMillis()) {
                        timeOut(request);
                    }
                } else if (request.response().ended()) {
                    state.request = null;
                    state.since = now;
                    state.idleTime = IDLE_TIME;
                }
            });
        }

        private static void timeOut(HttpServerRequest request) {
            if (request.response().headWritten()) {
                request.connection().close();
            } else {
                refuse(
                        request,
                        new ApiError(
                                408,
                                "timeout",
                                "the body did not arrive within " + Quantities.formatDuration(REQUEST_TIME)));
            }
        }
    }
}
