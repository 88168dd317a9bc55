package dev.sluice.internal.mqtt;

import dev.sluice.internal.connector.ConnectorContext;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.mqtt.MqttClientOptions;
import io.vertx.mqtt.messages.MqttConnAckMessage;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Keeps a connector connected to its broker, one {@link MqttConnection} after another, until it is closed.
 *
 * <p>All of a connector's state, here and in its {@link Listener}, belongs to one event loop. Other threads get there
 * through {@link #execute}.
 */
final class MqttLink {
    /** Is called on the event loop. */
    interface Listener {
        /** The broker has accepted the login. This is the time to set the client's handlers. */
        void started(MqttConnection connection, MqttConnAckMessage answer);

        /** A connection has ended, or an attempt to make one has failed. */
        void ended(String error);
    }

    private static final int CONNECT_MILLIS = 10_000;
    private static final long FIRST_DELAY_MILLIS = 100;
    private static final long MAX_DELAY_MILLIS = 10_000;

    /** A connection that ends sooner counts as a failed attempt, as when two clients with one id oust each other. */
    private static final long SETTLED_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final MqttBroker broker;
    private final MqttClientOptions options;
    private final ConnectorContext context;
    private final Listener listener;
    private final Context loop = MqttLoops.acquire();
    private @Nullable NetClient sockets;
    private @Nullable MqttConnection connection;
    private long delayMillis = FIRST_DELAY_MILLIS;
    private volatile boolean closed;

    /** {@code options} are those of the session, to which the broker's are added. */
    MqttLink(MqttBroker broker, MqttClientOptions options, ConnectorContext context, Listener listener) {
        this.broker = broker;
        this.context = context;
        this.listener = listener;
        this.options = options.setUsername(broker.username())
                .setPassword(broker.password())
                .setKeepAliveInterval((int) broker.keepAlive().toSeconds())
                .setAutoKeepAlive(false)
                .setMaxMessageSize(PacketFramer.MAX_HEAD + PacketFramer.MAX_BODY)
                // The password goes only to the address that the manifest names.
                .setAutoServerRedirect(false);
    }

    void start() {
        execute(() -> {
            loop.exceptionHandler(this::crashed);
            connect();
        });
    }

    private void crashed(Throwable failure) {
        LoggerFactory.getLogger(MqttLink.class).error("An MQTT client has failed", failure);
        context.failed(MqttConnection.describe(failure));
    }

    /** Any thread may call it. After {@link #close} it does nothing. */
    void execute(Runnable task) {
        if (!closed) {
            loop.runOnContext(_ -> task.run());
        }
    }

    /** Gives what cancels it. */
    Runnable after(long millis, Runnable task) {
        long timer = loop.owner().setTimer(millis, _ -> task.run());
        return () -> loop.owner().cancelTimer(timer);
    }

    private void connect() {
        connect(broker.version() != MqttBroker.Version.V3);
    }

    private void connect(boolean isVersion5) {
        if (closed) {
            return;
        }
        if (sockets == null) {
            sockets = loop.owner().createNetClient(socketOptions());
        }
        sockets.connect(broker.address().port(), broker.address().host())
                .onComplete(socket -> logIn(socket, isVersion5), failure -> retry(MqttConnection.describe(failure)));
    }

    private NetClientOptions socketOptions() {
        NetClientOptions socket = new NetClientOptions()
                .setConnectTimeout(CONNECT_MILLIS)
                .setSsl(broker.address().secure())
                .setHostnameVerificationAlgorithm("HTTPS");
        MqttTls tls = broker.tls();
        if (tls.ca() != null) {
            socket.setTrustOptions(new PemTrustOptions().addCertValue(Buffer.buffer(tls.ca())));
        }
        if (tls.cert() != null && tls.key() != null) {
            socket.setKeyCertOptions(new PemKeyCertOptions()
                    .setCertValue(Buffer.buffer(tls.cert()))
                    .setKeyValue(Buffer.buffer(tls.key())));
        }
        return socket;
    }

    private void logIn(NetSocket socket, boolean isVersion5) {
        if (closed) {
            socket.close();
            return;
        }
        MqttClientOptions login = new MqttClientOptions(options);
        login.setVersion(isVersion5 ? 5 : 4);
        MqttConnection attempt = new MqttConnection(loop, socket, login);
        connection = attempt;
        long began = System.nanoTime();
        attempt.run(broker.address(), answer -> listener.started(attempt, answer))
                .onSuccess(error -> {
                    connection = null;
                    if (isVersion5 && attempt.wasVersionRefused() && broker.version() == MqttBroker.Version.EITHER) {
                        connect(false);
                        return;
                    }
                    if (System.nanoTime() - began > SETTLED_NANOS) {
                        delayMillis = FIRST_DELAY_MILLIS;
                    }
                    retry(error);
                });
    }

    private void retry(String cause) {
        if (closed) {
            return;
        }
        String error = broker + ": " + cause;
        context.disconnected(error);
        listener.ended(error);
        // At random, so that a fleet does not come back all at once.
        after(ThreadLocalRandom.current().nextLong(delayMillis / 2, delayMillis), this::connect);
        delayMillis = Math.min(2 * delayMillis, MAX_DELAY_MILLIS);
    }

    /** Runs {@code last} on the event loop, and disconnects. It blocks for a few seconds at most. */
    void close(Runnable last) {
        if (closed) {
            return;
        }
        closed = true;
        CompletableFuture<Boolean> left = new CompletableFuture<>();
        loop.runOnContext(_ -> {
            last.run();
            Future<?> leaving = connection == null ? Future.succeededFuture() : connection.leave();
            leaving.eventually(() -> sockets == null ? Future.succeededFuture() : sockets.close())
                    .onComplete(_ -> left.complete(true));
        });
        left.completeOnTimeout(false, 3, TimeUnit.SECONDS).join();
        MqttLoops.release(loop).completeOnTimeout(null, 2, TimeUnit.SECONDS).join();
    }
}
