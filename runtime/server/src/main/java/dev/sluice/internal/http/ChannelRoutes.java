package dev.sluice.internal.http;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Verb;
import dev.sluice.internal.session.Interest;
import dev.sluice.internal.session.Session;
import dev.sluice.internal.store.Entry;
import io.netty.channel.Channel;
import io.vertx.core.Context;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** The native API of channels: publish, history, server-sent events and the WebSocket. */
public final class ChannelRoutes implements Routes {
    private static final int DEFAULT_LIMIT = 100;
    private static final int MAX_LIMIT = 1000;

    private final Callers callers;

    public ChannelRoutes(Callers callers) {
        this.callers = callers;
    }

    @Override
    public void addTo(Router router) {
        router.post("/v1/channels/:channel/messages").handler(this::publish);
        router.post("/v1/channels/:channel/batch").handler(this::batch);
        router.get("/v1/channels/:channel/messages").handler(this::history);
        router.get("/v1/channels/:channel/events").handler(this::events);
        router.get("/v1/ws").handler(this::webSocket);
    }

    /** A caller is refused before the body is read. */
    private void publish(RoutingContext routing) {
        Session session = callers.sessionOf(routing.request());
        Session.ChannelWriter writer = session.writerTo(Requests.pathParam(routing, "channel"));
        Publisher.Options options = IdempotencyKeys.withHeader(routing.request(), options(session));
        RequestBodies.readInflated(routing, SizeLimits.MAX_MESSAGE_BYTES, body -> {
            CompletableFuture<Receipt> result =
                    writer.send(Verb.PUBLISH, RequestBodies.toJson(routing.request(), body), options);
            Replies.whenDone(routing, Replies.cancelledOnLeaving(routing, result), receipt -> {
                switch (receipt) {
                    case Receipt.Accepted accepted ->
                        Replies.json(
                                accepted.isRepeat()
                                        ? routing.response().putHeader("idempotent-replayed", "true")
                                        : routing.response(),
                                Json.trusted(("{\"timetoken\":\"" + accepted.timetoken() + "\"}").getBytes(US_ASCII)));
                    case Refusal refusal -> throw ApiError.of(refusal);
                }
            });
        });
    }

    private void batch(RoutingContext routing) {
        Session session = callers.sessionOf(routing.request());
        Session.ChannelWriter writer = session.writerTo(Requests.pathParam(routing, "channel"));
        IdempotencyKeys.OfLines keys = IdempotencyKeys.ofLines(
                routing.request(), session.sender().params().getOrDefault("keyPath", ""), options(session));
        RequestBodies.readInflated(
                routing,
                Batch.MAX_BYTES,
                body -> Batch.publish(
                        routing,
                        body,
                        (number, message) -> writer.send(Verb.PUBLISH, message, keys.apply(number, message))));
    }

    private static Publisher.Options options(Session session) {
        String meta = session.sender().params().getOrDefault("meta", "");
        try {
            return meta.isEmpty() ? Publisher.Options.NONE : Publisher.Options.NONE.withMeta(Json.parse(meta));
        } catch (JsonSyntaxException e) {
            throw new ApiError(400, "invalid_json", "meta is not JSON: " + e.getMessage());
        }
    }

    private void history(RoutingContext routing) {
        Map<String, String> params = Requests.params(routing.request());
        Session session = callers.sessionOf(routing.request());
        Session.Range range = new Session.Range(
                Requests.timetoken("after", params.get("after")).orElse(0),
                Requests.timetoken("before", params.get("before")).orElse(Long.MAX_VALUE),
                isReverse(params.getOrDefault("reverse", "")),
                limit(params.getOrDefault("limit", "")));
        Replies.jsonOf(
                routing,
                session.history(channels(routing), range, MessageFilter.compile(params.getOrDefault("filter", ""))),
                page -> JsonOutput.object(out -> {
                    out.writeArrayFieldStart("messages");
                    for (Entry entry : page.entries()) {
                        out.writeStartObject();
                        EntryJson.writeMembers(out, entry, UnaryOperator.identity());
                        out.writeEndObject();
                    }
                    out.writeEndArray();
                    if (page.hasGap()) {
                        out.writeBooleanField("gap", true);
                    }
                    if (page.next().isPresent()) {
                        out.writeStringField("next", Long.toString(page.next().getAsLong()));
                    }
                }));
    }

    private static boolean isReverse(String text) {
        return switch (text) {
            case "true", "1" -> true;
            case "", "false", "0" -> false;
            default -> throw ApiError.badRequest("reverse must be true or false");
        };
    }

    private static int limit(String text) {
        if (text.isEmpty()) {
            return DEFAULT_LIMIT;
        } else if (!text.matches("0*[1-9]\\d{0,8}")) {
            throw ApiError.badRequest("limit must be a whole number, 1 or more");
        }
        return Math.min(Integer.parseInt(text), MAX_LIMIT);
    }

    private void events(RoutingContext routing) {
        HttpServerRequest request = routing.request();
        Map<String, String> params = Requests.params(request);
        // A browser that reconnects keeps its first URL, so the header wins.
        OptionalLong cursor = Requests.timetoken("Last-Event-ID", request.getHeader("last-event-id"));
        if (cursor.isEmpty()) {
            cursor = Requests.timetoken("after", params.get("after"));
        }
        Session session = callers.sessionOf(request);
        Interest interest =
                session.interestIn(channels(routing), MessageFilter.compile(params.getOrDefault("filter", "")));
        EventStream.open(routing, session, interest, cursor);
    }

    private void webSocket(RoutingContext routing) {
        HttpServerRequest request = routing.request();
        Session session = callers.sessionOf(request);
        if (!request.canUpgradeToWebSocket()) {
            throw new ApiError(426, "upgrade_required", "this address is for WebSockets");
        }
        // Refuses a token that is for another user id.
        session.sender();
        Channel socket = Sockets.of(request.connection());
        Context eventLoop = routing.vertx().getOrCreateContext();
        Capacity capacity = Capacity.of(routing);
        // Vert.x answers a handshake that fails.
        request.toWebSocket()
                .onSuccess(webSocket -> new SocketConnection(webSocket, socket, session, eventLoop, capacity)
                        .start(callers.sessions()));
    }

    private static List<String> channels(RoutingContext routing) {
        return List.of(Requests.pathParam(routing, "channel").split(",", -1));
    }
}
