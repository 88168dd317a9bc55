package dev.sluice.internal.mqtt;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.mqtt.MqttConnectReturnCode;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.internal.net.NetSocketInternal;
import io.vertx.core.net.NetSocket;
import io.vertx.mqtt.MqttClient;
import io.vertx.mqtt.MqttClientOptions;
import io.vertx.mqtt.MqttConnectionException;
import io.vertx.mqtt.messages.MqttConnAckMessage;
import io.vertx.mqtt.messages.codes.MqttDisconnectReasonCode;
import java.io.IOException;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * One socket to a broker, from its login to its end. It is used only on its event loop.
 *
 * <p>It keeps the connection alive itself, because the client's own pings end a connection that is paused, on which no
 * answer can be read.
 */
final class MqttConnection {
    private static final int LOGIN_MILLIS = 10_000;
    private static final int FAREWELL_MILLIS = 2000;

    /** Pings go twice in each keep-alive interval, so this is one and a half of those. */
    private static final int MAX_UNANSWERED_PINGS = 3;

    private final Context loop;
    private final MqttClientOptions options;
    private final MqttClient client;
    private final NetSocket socket;
    private final Channel channel;
    private final PacketFramer framer;
    private final Promise<String> end = Promise.promise();
    private long timer = -1;
    private int unansweredPings;
    private boolean paused;
    private boolean loggedIn;
    private boolean versionRefused;
    private @Nullable String reason;
    private @Nullable MqttDisconnectReasonCode dismissal;

    MqttConnection(Context loop, NetSocket socket, MqttClientOptions options) {
        this.loop = loop;
        this.socket = socket;
        this.options = options;
        ChannelHandlerContext last = ((NetSocketInternal) socket).channelHandlerContext();
        channel = last.channel();
        framer = new PacketFramer(isVersion5());
        // The client flushes each packet, which would cost a system call and wake the broker every time.
        last.pipeline().addBefore(last.name(), "flushes", new FlushConsolidationHandler(256, true));
        last.pipeline().addBefore(last.name(), "framer", framer);
        client = MqttClient.create(new SocketLender(loop.owner(), socket), options)
                .exceptionHandler(this::broke)
                .disconnectMessageHandler(message -> dismissal = message.code());
    }

    /**
     * Logs in. {@code accepted} is called before any later packet is handled.
     *
     * @return why the connection ended, once it has
     */
    Future<String> run(MqttAddress address, Consumer<MqttConnAckMessage> accepted) {
        timer = loop.owner().setTimer(LOGIN_MILLIS, _ -> drop("no answer to the login in 10 s"));
        client.connect(address.port(), address.host())
                .onComplete(
                        answer -> {
                            loggedIn = true;
                            loop.owner().cancelTimer(timer);
                            Integer imposed = answer.serverKeepAlive();
                            int seconds = imposed == null || imposed == 0 ? options.getKeepAliveInterval() : imposed;
                            timer = loop.owner().setPeriodic(seconds * 500L, _ -> ping());
                            accepted.accept(answer);
                        },
                        this::refused);
        // A turn later, by when the client has passed on whatever the broker gave as its reason.
        channel.closeFuture().addListener(_ -> channel.eventLoop().execute(() -> loop.runOnContext(_ -> ended())));
        return end.future();
    }

    private void broke(Throwable failure) {
        // A reset says no more than a close does.
        drop(failure instanceof IOException && !(failure instanceof SSLException) ? whyClosed() : describe(failure));
    }

    private String whyClosed() {
        if (dismissal != null) {
            return "the broker disconnected: " + words(dismissal);
        }
        return loggedIn
                ? "the connection was lost"
                : "the login was not answered; check the scheme, the port, 'version' and any client certificate";
    }

    private void refused(Throwable failure) {
        if (failure instanceof MqttConnectionException refusal) {
            versionRefused = refusal.code() == MqttConnectReturnCode.CONNECTION_REFUSED_UNACCEPTABLE_PROTOCOL_VERSION
                    || refusal.code() == MqttConnectReturnCode.CONNECTION_REFUSED_UNSUPPORTED_PROTOCOL_VERSION;
            drop("the broker refused the login: " + words(refusal.code()).replaceAll("^connection refused | 5$", ""));
        }
    }

    private void ping() {
        unansweredPings = framer.takeHeard() || paused ? 0 : unansweredPings + 1;
        if (unansweredPings >= MAX_UNANSWERED_PINGS) {
            drop("the broker has stopped answering");
        } else {
            write(MqttMessage.PINGREQ);
        }
    }

    private void ended() {
        loop.owner().cancelTimer(timer);
        reason = Objects.requireNonNullElse(reason, whyClosed());
        end.complete(reason);
    }

    MqttClient client() {
        return client;
    }

    boolean isOpen() {
        return reason == null && channel.isActive();
    }

    boolean isVersion5() {
        return options.getVersion() == 5;
    }

    boolean wasVersionRefused() {
        return versionRefused;
    }

    /** The reason that an MQTT 5 broker gave for disconnecting. */
    @Nullable
    MqttDisconnectReasonCode dismissal() {
        return dismissal;
    }

    /** Stops reading, so that what the broker sends waits in the socket, and then in the broker. */
    void pause() {
        paused = true;
        socket.pause();
    }

    void resume() {
        paused = false;
        socket.resume();
    }

    /** Ends it at once, whatever is unsent. The first reason is the one that is reported. */
    void drop(String why) {
        reason = Objects.requireNonNullElse(reason, why);
        // From the head of the pipeline, since Vert.x and TLS would first wait for a peer that may be gone.
        channel.pipeline().firstContext().close();
    }

    /**
     * Says goodbye, and lets the broker close. Closing here with anything unread would reset the connection, and the
     * broker could lose the last acknowledgements.
     */
    Future<String> leave() {
        if (loggedIn && isOpen()) {
            reason = "the connector is closed";
            loop.owner().cancelTimer(timer);
            timer = loop.owner().setTimer(FAREWELL_MILLIS, _ -> drop("the connector is closed"));
            write(MqttMessage.DISCONNECT);
            resume();
        } else {
            drop("the connector is closed");
        }
        return end.future();
    }

    private void write(MqttMessage packet) {
        ((NetSocketInternal) socket).writeMessage(packet);
    }

    static String words(Enum<?> code) {
        return code.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    static String describe(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String message = Objects.requireNonNullElse(
                        root.getMessage(), root.getClass().getSimpleName())
                // The name of a system call, from the native transport.
                .replaceFirst("^\\w+\\(\\.\\.\\) failed[^:]*: ", "");
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof SSLException) {
                return "TLS failed: " + message;
            }
        }
        return message;
    }
}
