package dev.sluice.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.channels.Delivery;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Verb;
import dev.sluice.internal.session.Feed;
import dev.sluice.internal.session.Interest;
import dev.sluice.internal.session.Session;
import dev.sluice.internal.session.Sessions;
import dev.sluice.internal.session.Transport;
import dev.sluice.internal.store.Entry;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.ServerWebSocket;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * One WebSocket. Requests are handled one at a time, so publishes keep their order, and the socket is not read while
 * they pile up or the client is not taking the replies. Everything here runs on the connection's event loop.
 */
final class SocketConnection {
    private static final int MAX_SUBSCRIPTIONS = 100;

    /** Entries share a frame up to about this size, which every client library accepts. */
    private static final int FRAME_BYTES = 32 << 10;

    private static final short GOING_AWAY = 1001;

    private static final Function<Entry, byte[]> AS_JSON = SocketConnection::encode;

    private final ServerWebSocket webSocket;
    private final Channel socket;
    private final Session session;
    private final Context eventLoop;
    private final Map<Json, Feed> feeds = new HashMap<>();
    private final SocketInbox inbox;
    private final Outflow outflow;
    private boolean busy;
    private boolean closed;

    SocketConnection(ServerWebSocket webSocket, Channel socket, Session session, Context eventLoop, Capacity capacity) {
        this.webSocket = webSocket;
        this.socket = socket;
        this.session = session;
        this.eventLoop = eventLoop;
        this.inbox =
                new SocketInbox(webSocket, socket, eventLoop, session.memory().requests(), this::serve);
        this.outflow = new Outflow(eventLoop.owner(), capacity, () -> Sockets.abort(socket));
    }

    void start(Sessions server) {
        Runnable stopWatchingServer =
                server.whenStopping(() -> eventLoop.runOnContext(_ -> webSocket.close(GOING_AWAY)));
        long heartbeat = eventLoop.owner().setPeriodic(EventStream.HEARTBEAT_MILLIS, _ -> {
            if (canWrite()) {
                webSocket.writePing(Buffer.buffer());
            }
        });
        Runnable disconnect = session.connect(Transport.Kind.WEBSOCKET);
        inbox.start();
        webSocket.drainHandler(_ -> serve());
        webSocket.closeHandler(_ -> {
            closed = true;
            stopWatchingServer.run();
            disconnect.run();
            feeds.values().forEach(Feed::close);
            eventLoop.owner().cancelTimer(heartbeat);
            serve();
        });
    }

    /** A client may publish and close without waiting, so what has been read of it is still served. */
    private void serve() {
        if (busy || !(closed || canWrite())) {
            return;
        }
        SocketInbox.Message message = inbox.take();
        if (message != null) {
            busy = true;
            // The next one waits for a turn of its own, so a client that sends many holds nobody up.
            var _ = handle(message)
                    .whenComplete((answer, _) -> eventLoop.runOnContext(_ -> {
                        answer.run();
                        busy = false;
                        serve();
                    }));
        } else if (closed) {
            inbox.close();
        }
    }

    /** Completes, on any thread, with what is left to do for the request on the event loop. */
    private CompletableFuture<Runnable> handle(SocketInbox.Message message) {
        Json id = Json.NULL;
        try {
            SocketRequest request = SocketRequest.parse(message.bytes());
            id = request.id();
            switch (request.text("type")) {
                case "publish" -> {
                    return publish(request);
                }
                case "subscribe" -> subscribe(request);
                case "unsubscribe" -> unsubscribe(id);
                default -> throw ApiError.badRequest("type must be publish, subscribe or unsubscribe");
            }
        } catch (RuntimeException e) {
            // JSON is valid UTF-8, so only what has failed needs this check.
            if (message.isText() && !ByteBufUtil.isText(Unpooled.wrappedBuffer(message.bytes()), UTF_8)) {
                inbox.refuseInvalidText();
            } else {
                reply("error", id, Failures.of(e)::writeField);
            }
        }
        return CompletableFuture.completedFuture(() -> {});
    }

    private CompletableFuture<Runnable> publish(SocketRequest request) {
        Session.ChannelWriter writer = session.writerTo(request.text("channel"));
        Json message = request.json("message").orElseThrow(() -> ApiError.badRequest("message is missing"));
        Publisher.Options options =
                request.json("meta").map(Publisher.Options.NONE::withMeta).orElse(Publisher.Options.NONE);
        if (request.json("idempotencyKey").filter(key -> !key.equals(Json.NULL)).isPresent()) {
            options = options.withIdempotencyKey(request.text("idempotencyKey"));
        }
        Json id = request.id();
        return writer.send(Verb.PUBLISH, message, options).handle((receipt, failure) -> () -> {
            switch (receipt) {
                case null -> reply("error", id, Failures.of(failure)::writeField);
                case Refusal refusal -> reply("error", id, ApiError.of(refusal)::writeField);
                case Receipt.Accepted accepted -> reply("ack", id, out -> EntryJson.writeAcceptance(out, accepted));
            }
        });
    }

    private void subscribe(SocketRequest request) {
        if (closed) {
            return;
        } else if (feeds.containsKey(request.id())) {
            throw ApiError.badRequest("a subscription with this id is open already");
        } else if (feeds.size() >= MAX_SUBSCRIPTIONS) {
            throw ApiError.badRequest("a socket may have up to " + MAX_SUBSCRIPTIONS + " subscriptions");
        }
        OptionalLong after = Requests.timetoken("after", request.text("after"));
        Interest interest = session.interestIn(request.channels(), MessageFilter.compile(request.text("filter")));
        Feed feed = session.feed(interest, DeliveryQueue.of(eventLoop), new Frames(request.id()));
        feeds.put(request.id(), feed);
        feed.open(after);
    }

    private void unsubscribe(Json id) {
        Feed feed = feeds.remove(id);
        if (feed == null) {
            throw new ApiError(404, "not_found", "no subscription has this id");
        }
        feed.close();
        reply("unsubscribed", id, _ -> {});
    }

    private void reply(String type, Json id, JsonOutput.Content members) {
        var _ = write(JsonOutput.object(out -> {
                    out.writeStringField("type", type);
                    JsonOutput.writeJsonField(out, "id", id);
                    members.writeTo(out);
                })
                .toString());
    }

    private CompletableFuture<?> write(String frame) {
        return webSocket.isClosed()
                ? CompletableFuture.allOf()
                : outflow.watch(webSocket.writeTextMessage(frame), frame.length());
    }

    private boolean canWrite() {
        return !webSocket.isClosed() && !webSocket.writeQueueFull();
    }

    private static byte[] encode(Entry entry) {
        return EntryJson.onOneLine(entry).bytes();
    }

    private static JsonOutput.Content after(long cursor) {
        return out -> out.writeStringField("after", Long.toString(cursor));
    }

    /** Writes one subscription to the socket. */
    private final class Frames implements Transport {
        private final Json id;
        private final String opening;

        Frames(Json id) {
            this.id = id;
            this.opening = "{\"type\":\"messages\",\"id\":" + id + ",\"messages\":";
        }

        @Override
        public void opened(long cursor) {
            reply("subscribed", id, after(cursor));
        }

        @Override
        public Kind kind() {
            return Kind.WEBSOCKET;
        }

        @Override
        public CompletableFuture<?> send(List<Delivery> deliveries) {
            CompletableFuture<?> last = CompletableFuture.allOf();
            for (int next = 0; next < deliveries.size(); ) {
                Buffer frame = Buffer.buffer(opening);
                for (char separator = '['; next < deliveries.size() && frame.length() < FRAME_BYTES; separator = ',') {
                    frame.appendByte((byte) separator)
                            .appendBytes(deliveries.get(next++).encoded(AS_JSON));
                }
                last = write(frame.appendString("]}").toString(UTF_8));
            }
            return last;
        }

        @Override
        public void missed(long cursor) {
            reply("gap", id, after(cursor));
        }

        @Override
        public void failed(Throwable reason) {
            feeds.remove(id);
            reply("error", id, Failures.of(reason)::writeField);
        }

        @Override
        public void abort() {
            Sockets.abort(socket);
        }
    }
}
