package dev.sluice.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.api.port.Grants.Permission;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.access.Caller;
import dev.sluice.internal.channels.Delivery;
import dev.sluice.internal.channels.Hub;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Verb;
import dev.sluice.internal.sandbox.Sender;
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
final class SocketSession {
    private static final int MAX_SUBSCRIPTIONS = 100;
    private static final int MAX_WAITING = 8;
    /** Entries share a frame up to about this size, which every client library accepts. */
    private static final int FRAME_BYTES = 32 << 10;

    private static final short MESSAGE_TOO_BIG = 1009;
    private static final Function<Entry, byte[]> AS_JSON = SocketSession::encode;

    /** What is known of the client from the request that opened the socket. */
    record Peer(Caller caller, Sender sender, Channel socket) {}

    private final ServerWebSocket webSocket;
    private final Peer peer;
    private final Pipeline pipeline;
    private final Hub hub;
    private final Context eventLoop;
    private final Map<Json, Feed> feeds = new HashMap<>();
    private final Deque<byte[]> waiting = new ArrayDeque<>();
    private boolean busy;
    private boolean closed;

    SocketSession(ServerWebSocket webSocket, Peer peer, Pipeline pipeline, Hub hub, Context eventLoop) {
        this.webSocket = webSocket;
        this.peer = peer;
        this.pipeline = pipeline;
        this.hub = hub;
        this.eventLoop = eventLoop;
    }

    void start() {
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
        String channel = request.text("channel");
        peer.caller().require(Permission.WRITE, channel);
        Json message = request.json("message").orElseThrow(() -> ApiError.badRequest("message is missing"));
        Publisher.Options options =
                request.json("meta").map(Publisher.Options.NONE::withMeta).orElse(Publisher.Options.NONE);
        var _ = pipeline.publish(new Publication(Verb.PUBLISH, channel, message, options, peer.sender()))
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
        Feed feed = new Feed(
                peer.caller(), request.channels(), request.text("filter"), peer.socket(), new Outlet(request.id()));
        feeds.put(request.id(), feed);
        feed.open(hub, after, eventLoop);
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

    private final class Outlet implements Feed.Outlet {
        private final Json id;
        private final String opening;

        Outlet(Json id) {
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
        public void failed(ApiError error) {
            feeds.remove(id);
            reply("error", id, error::writeField);
        }
    }
}
