package dev.sluice.http;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.sluice.api.Json;
import dev.sluice.channels.Hub;
import dev.sluice.manifest.Limits;
import dev.sluice.names.ChannelPattern;
import dev.sluice.pipeline.Pipeline;
import dev.sluice.pipeline.Publication;
import dev.sluice.pipeline.Receipt;
import dev.sluice.pipeline.Refusal;
import dev.sluice.store.Entry;
import dev.sluice.store.MessageLog;
import dev.sluice.text.JsonOutput;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;

/** The native API of channels: publish, history and server-sent events. */
public final class ChannelRoutes implements Routes {
    private static final int DEFAULT_LIMIT = 100;
    private static final int MAX_LIMIT = 1000;

    private final Pipeline pipeline;
    private final MessageLog log;
    private final Hub hub;

    public ChannelRoutes(Pipeline pipeline, MessageLog log, Hub hub) {
        this.pipeline = pipeline;
        this.log = log;
        this.hub = hub;
    }

    @Override
    public void addTo(Router router) {
        router.post("/v1/channels/:channel/messages").handler(this::publish);
        router.get("/v1/channels/:channel/messages").handler(this::history);
        router.get("/v1/channels/:channel/events").handler(this::events);
    }

    private void publish(RoutingContext routing) {
        HttpServerRequest request = routing.request();
        Bodies.read(routing, Limits.MAX_MESSAGE_BYTES, body -> {
            Publication publication = new Publication(
                    Requests.pathParam(routing, "channel"), Bodies.toJson(request, body), Requests.sender(request));
            Replies.whenDone(routing, pipeline.publish(publication), receipt -> {
                switch (receipt) {
                    case Receipt.Accepted accepted ->
                        Replies.json(
                                routing.response(),
                                Json.trusted(("{\"timetoken\":\"" + accepted.timetoken() + "\"}").getBytes(US_ASCII)));
                    case Refusal refusal -> throw ApiError.of(refusal);
                }
            });
        });
    }

    private void history(RoutingContext routing) {
        Map<String, String> params = Requests.params(routing.request());
        MessageLog.Query query = new MessageLog.Query(
                new ChannelPattern(Requests.pathParam(routing, "channel")),
                Requests.timetoken("after", params.get("after")).orElse(0),
                limit(params.getOrDefault("limit", "")),
                true);
        Replies.whenDone(
                routing,
                log.read(query),
                page -> Replies.json(routing.response(), JsonOutput.object(out -> {
                    out.writeArrayFieldStart("messages");
                    for (Entry entry : page.entries()) {
                        out.writeStartObject();
                        Entries.writeMembers(out, entry, UnaryOperator.identity());
                        out.writeEndObject();
                    }
                    out.writeEndArray();
                })));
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
        // A browser that reconnects keeps its first URL, so the header wins.
        OptionalLong cursor = Requests.timetoken("Last-Event-ID", request.getHeader("last-event-id"));
        if (cursor.isEmpty()) {
            cursor = Requests.timetoken("after", Requests.params(request).get("after"));
        }
        EventStream.open(routing, hub, new ChannelPattern(Requests.pathParam(routing, "channel")), cursor);
    }
}
