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
import io.vertx.ext.web.RoutingContext;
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

    /** A refusal is a failure in the router, after the origin's check, so that it has its route's form and pages can read it. */
    private static final int ORDER = OriginGuard.ORDER + 1;

    private final int maxConnections;
    private final HeadMemory heads;
    private final Capacity capacity;
    private final LongSupplier millis;
    private final AtomicInteger connections = new AtomicInteger();

    private volatile boolean draining;

    public Admission(int maxConnections, Capacity capacity) {
        this.maxConnections = maxConnections;
        this.heads = new HeadMemory(capacity.memory());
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
        router.route().order(ORDER).handler(guard::admit);
        return guard;
    }

    /** For routes in a server that is not ours, whose owner looks after the connections. */
    void guardMounted(Router router) {
        router.route().order(ORDER).handler(routing -> {
            if (draining) {
                throw ApiError.of(Refusal.STOPPING);
            }
            capacity.attachTo(routing);
        });
    }

    private final class ConnectionState {
        final boolean overLimit;
        final HeadMemory.Share memory = heads.newShare();
        long since = millis.getAsLong();

        @Nullable
        HttpServerRequest request;

        /** Why that request is not to be served. */
        @Nullable
        ApiError refusal;

        Duration idleTime = REQUEST_TIME;

        ConnectionState(boolean overLimit) {
            this.overLimit = overLimit;
        }

        void becomeIdle() {
            request = null;
            since = millis.getAsLong();
            idleTime = IDLE_TIME;
        }
    }

    final class ConnectionGuard implements Handler<HttpServerRequest> {
        private final Router router;
        private final Map<HttpConnection, ConnectionState> states = new HashMap<>();

        private final Newcomers newcomers = new Newcomers();

        private ConnectionGuard(Router router) {
            this.router = router;
        }

        void connected(HttpConnection connection) {
            int count = connections.incrementAndGet();
            ConnectionState state = new ConnectionState(count > maxConnections);
            states.put(connection, state);
            Channel socket = Sockets.of(connection);
            RequestDecoder.install(socket, state.memory, state::becomeIdle);
            OutgoingReplies.install(socket);
            Sockets.keepLittleUnsent(socket);
            // The connection's own close handler is lost when it becomes a WebSocket.
            socket.closeFuture().addListener(_ -> {
                connections.decrementAndGet();
                states.remove(connection);
                RequestDecoder.discard(socket);
                // Vert.x holds its request until then.
                socket.eventLoop().execute(state.memory::release);
            });
            if (count - CONNECTIONS_TO_REFUSE > maxConnections) {
                Sockets.abort(socket);
            } else {
                newcomers.add(socket);
            }
        }

        @Override
        public void handle(HttpServerRequest request) {
            ConnectionState state = states.get(request.connection());
            if (state == null) {
                // It closed while this was being read.
                return;
            }
            state.request = request;
            state.since = millis.getAsLong();
            state.refusal = refusalOf(request, state);
            if (state.refusal == null) {
                router.handle(request);
            } else {
                request.response().putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
                router.handle(request);
                request.connection().close();
            }
        }

        private @Nullable ApiError refusalOf(HttpServerRequest request, ConnectionState state) {
            if (state.overLimit) {
                return new ApiError(
                        503, "unavailable", "the server has its limit of " + maxConnections + " connections");
            } else if (state.memory.wasRefused()) {
                return new ApiError(503, "unavailable", "the server has no room now for so long a URL and headers");
            }
            return draining && !"/healthz".equals(request.path()) ? ApiError.of(Refusal.STOPPING) : null;
        }

        private void admit(RoutingContext routing) {
            ConnectionState state = states.get(routing.request().connection());
            if (state != null && state.refusal != null) {
                throw state.refusal;
            }
            capacity.attachTo(routing);
        }

        private void check() {
            long now = millis.getAsLong();
            Map.copyOf(states).forEach((connection, state) -> {
                HttpServerRequest request = state.request;
                if (request == null) {
                    if (now - state.since > state.idleTime.toMillis()) {
                        Sockets.abort(Sockets.of(connection));
                    }
                } else if (request.response().getStatusCode() == 101) {
                    states.remove(connection);
                    state.memory.release();
                } else if (!request.isEnded()) {
                    if (now - state.since > REQUEST_TIME.toMillis()) {
                        timeOut(request);
                    }
                } else if (request.response().ended()) {
                    // Its client has yet to read the reply.
                    state.becomeIdle();
                }
            });
        }

        private static void timeOut(HttpServerRequest request) {
            if (request.response().headWritten()) {
                Sockets.abort(request);
            } else {
                new ApiError(
                                408,
                                "timeout",
                                "the body did not arrive within " + Quantities.formatDuration(REQUEST_TIME))
                        .sendTo(request.response().putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE));
                request.connection().close();
            }
        }
    }
}
