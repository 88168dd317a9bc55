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
import io.netty.channel.Channel;
import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.ServerWebSocket;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;

/**
 * One WebSocket. Requests are handled one at a time, so publishes keep their order, and the socket is not read while
 * they pile up or the client is not taking the replies. Everything here runs on the connection's event loop.
 */
final class SocketConnection {
    private static final int MAX_SUBSCRIPTIONS = 100;
    private static final int MAX_WAITING = 8;
    /** Entries share a frame up to about this size, which every client library accepts. */
    private static final int FRAME_BYTES = 32 << 10;

    private static final short GOING_AWAY = 1001;
    private static final short MESSAGE_TOO_BIG = 1009;
    private static final Function<Entry, byte[]> AS_JSON = SocketConnection::encode;

    private final ServerWebSocket webSocket;
    private final Channel socket;
    private final Session session;
    private final Context eventLoop;
    private final Map<Json, Feed> feeds = new HashMap<>();
    private final Deque<byte[]> waiting = new ArrayDeque<>();
    private boolean busy;
    private boolean closed;

    SocketConnection(ServerWebSocket webSocket, Channel socket, Session session, Context eventLoop) {
        this.webSocket = webSocket;
        this.socket = socket;
        this.session = session;
        this.eventLoop = eventLoop;
    }

    void start(Sessions server) {
        Runnable stopWatchingServer =
                server.whenStopping(() -> eventLoop.runOnContext(_ -> webSocket.close(GOING_AWAY)));
        long heartbeat = eventLoop.owner().setPeriodic(EventStream.HEARTBEAT_MILLIS, _ -> {
            if (canWrite()) {
                webSocket.writePing(Buffer.buffer());
            }
        });
        webSocket.textMessageHandler(text -> receive(text.getBytes(UTF_8)));
        webSocket.binaryMessageHandler(bytes -> receive(bytes.getBytes()));
        // Vert.x drops a message that is over the limit, and the client must not take it for sent.
        webSocket.exceptionHandler(_ -> webSocket.close(MESSAGE_TOO_BIG, "a frame is too large or malformed"));
        webSocket.drainHandler(_ -> {
            List.copyOf(feeds.values()).forEach(Feed::resume);
            serve();
        });
        webSocket.closeHandler(_ -> {
            closed = true;
            stopWatchingServer.run();
            feeds.values().forEach(Feed::close);
            eventLoop.owner().cancelTimer(heartbeat);
            serve();
        });
    }

    private void receive(byte[] frame) {
        waiting.add(frame);
        if (waiting.size() >= MAX_WAITING) {
            webSocket.pause();
        }
        serve();
    }

    /** A client may publish and close without waiting, so what it sent is still served. */
    private void serve() {
        while (!busy && !waiting.isEmpty() && (closed || canWrite())) {
            handle(waiting.remove());
        }
        if (waiting.isEmpty() && !closed) {
            webSocket.resume();
        }
    }

    private void handle(byte[] frame) {
        Json id = Json.NULL;
        try {
            SocketRequest request = SocketRequest.parse(frame);
            id = request.id();
            switch (request.text("type")) {
                case "publish" -> publish(request);
                case "subscribe" -> subscribe(request);
                case "unsubscribe" -> unsubscribe(id);
                default -> throw ApiError.badRequest("type must be publish, subscribe or unsubscribe");
            }
        } catch (RuntimeException e) {
            reply("error", id, Failures.of(e)::writeField);
        }
    }

    private void publish(SocketRequest request) {
        Session.ChannelWriter writer = session.writerTo(request.text("channel"));
        Json message = request.json("message").orElseThrow(() -> ApiError.badRequest("message is missing"));
        Publisher.Options options =
                request.json("meta").map(Publisher.Options.NONE::withMeta).orElse(Publisher.Options.NONE);
        var _ = writer.send(Verb.PUBLISH, message, options)
                .whenComplete((receipt, failure) -> eventLoop.runOnContext(_ -> {
                    switch (receipt) {
                        case null -> reply("error", request.id(), Failures.of(failure)::writeField);
                        case Refusal refusal -> reply("error", request.id(), ApiError.of(refusal)::writeField);
                        case Receipt.Accepted accepted ->
                            reply("ack", request.id(), timetoken("timetoken", accepted.timetoken()));
                    }
                    busy = false;
                    serve();
                }));
        busy = true;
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
        write(JsonOutput.object(out -> {
                    out.writeStringField("type", type);
                    JsonOutput.writeJsonField(out, "id", id);
                    members.writeTo(out);
                })
                .toString());
    }

    private void write(String frame) {
        if (!webSocket.isClosed()) {
            webSocket.writeTextMessage(frame);
        }
    }

    private boolean canWrite() {
        return !webSocket.isClosed() && !webSocket.writeQueueFull();
    }

    private static byte[] encode(Entry entry) {
        return EntryJson.onOneLine(entry).bytes();
    }

    private static JsonOutput.Content timetoken(String name, long timetoken) {
        return out -> out.writeStringField(name, Long.toString(timetoken));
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
            reply("subscribed", id, timetoken("after", cursor));
        }

        @Override
        public boolean send(List<Delivery> deliveries) {
            for (int next = 0; next < deliveries.size(); ) {
                Buffer frame = Buffer.buffer(opening);
                for (char separator = '['; next < deliveries.size() && frame.length() < FRAME_BYTES; separator = ',') {
                    frame.appendByte((byte) separator)
                            .appendBytes(deliveries.get(next++).encoded(AS_JSON));
                }
                write(frame.appendString("]}").toString(UTF_8));
            }
            return canWrite();
        }

        @Override
        public void missed(long cursor) {
            reply("gap", id, timetoken("after", cursor));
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
