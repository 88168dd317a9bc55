package dev.sluice.internal.http.pubnub;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.sluice.api.Json;
import dev.sluice.api.port.Channels.Occupant;
import dev.sluice.internal.access.Caller;
import dev.sluice.internal.access.Need;
import dev.sluice.internal.channels.Groups;
import dev.sluice.internal.channels.Presence;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.names.ChannelName;
import dev.sluice.internal.pipeline.Pipeline;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/** Heartbeat, leave, state, here-now and where-now. */
final class PresenceRoutes {
    static final String SERVICE = "Presence";

    private static final String ROOT = "/v2/presence/sub-key/:sub";
    private static final String CHANNELS = ROOT + "/channel/:channels";
    private static final Json NO_STATE = Json.trusted("{}");
    /** So that a client that vanishes cannot stay present for good. */
    private static final Duration MAX_TIMEOUT = Duration.ofDays(1);

    private final Presence presence;
    private final Groups groups;
    private final Pipeline pipeline;

    PresenceRoutes(Presence presence, Groups groups, Pipeline pipeline) {
        this.presence = presence;
        this.groups = groups;
        this.pipeline = pipeline;
    }

    void addTo(Endpoints endpoints) {
        endpoints.get(ROOT, this::everywhere);
        endpoints.get(ROOT + "/uuid/:uuid", this::whereNow);
        endpoints.get(CHANNELS, this::hereNow);
        endpoints.get(CHANNELS + "/heartbeat", this::heartbeat);
        endpoints.get(CHANNELS + "/leave", this::leave);
        endpoints.get(CHANNELS + "/uuid/:uuid", this::getState);
        endpoints.get(CHANNELS + "/uuid/:uuid/data", this::setState);
    }

    /** What a heartbeat does, and a subscribe too. Its {@code state} has a member for each channel or group. */
    CompletableFuture<Void> attend(PubnubCall exchange, Selection selection) {
        long seconds = Math.min(exchange.wholeNumber("heartbeat").orElse(0), MAX_TIMEOUT.toSeconds());
        Duration timeout = seconds == 0 ? Presence.DEFAULT_TIMEOUT : Duration.ofSeconds(seconds);
        JsonNode states =
                exchange.json("state").map(PresenceRoutes::object).orElse(JsonNodeFactory.instance.objectNode());
        return onEach(exchange, selection.places(), (channel, announcer) -> {
            JsonNode state = states.has(channel) ? states.get(channel) : states.get(selection.sourceOf(channel));
            return presence.heartbeat(
                    channel, exchange.param("uuid"), timeout, state == null ? null : JsonTrees.write(state), announcer);
        });
    }

    private void heartbeat(PubnubCall exchange) {
        select(
                exchange,
                selection -> exchange.reply(attend(exchange, selection), _ -> PubnubCall.ok(SERVICE, _ -> {})));
    }

    private void leave(PubnubCall exchange) {
        select(
                exchange,
                selection -> exchange.reply(
                        onEach(
                                exchange,
                                selection.places(),
                                (channel, announcer) -> presence.leave(channel, exchange.param("uuid"), announcer)),
                        _ -> PubnubCall.ok(SERVICE, out -> out.writeStringField("action", "leave"))));
    }

    private void setState(PubnubCall exchange) {
        exchange.caller().requireUser(exchange.path("uuid"));
        Json given = exchange.json("state").orElseThrow(() -> ApiError.badRequest("state is missing"));
        // Written as a subscribe would write it, so that the client's repeating it there is not taken for a change.
        Json state = JsonTrees.write(object(given));
        selectPlaces(
                exchange,
                channels -> exchange.reply(
                        onEach(
                                exchange,
                                channels,
                                (channel, announcer) ->
                                        presence.setState(channel, exchange.path("uuid"), state, announcer)),
                        _ -> PubnubCall.ok(SERVICE, out -> JsonOutput.writeJsonField(out, "payload", state))));
    }

    private void getState(PubnubCall exchange) {
        String user = exchange.path("uuid");
        selectPlaces(
                exchange,
                channels -> exchange.reply(PubnubCall.ok(SERVICE, out -> {
                    out.writeStringField("uuid", user);
                    if (namesOneChannel(exchange)) {
                        out.writeStringField("channel", channels.getFirst());
                        JsonOutput.writeJsonField(out, "payload", state(channels.getFirst(), user));
                    } else {
                        out.writeObjectFieldStart("payload");
                        for (String channel : channels) {
                            JsonOutput.writeJsonField(out, channel, state(channel, user));
                        }
                        out.writeEndObject();
                    }
                })));
    }

    private Json state(String channel, String user) {
        return presence.state(channel, user).orElse(NO_STATE);
    }

    private void whereNow(PubnubCall exchange) {
        List<String> channels = readable(exchange, presence.occupiedBy(exchange.path("uuid")));
        exchange.reply(PubnubCall.okWithPayload(SERVICE, out -> JsonOutput.writeListField(out, "channels", channels)));
    }

    private void hereNow(PubnubCall exchange) {
        selectPlaces(
                exchange,
                channels -> exchange.reply(
                        namesOneChannel(exchange)
                                ? PubnubCall.ok(SERVICE, out -> writeOccupants(out, channels.getFirst(), exchange))
                                : occupancyOf(channels, exchange)));
    }

    private void everywhere(PubnubCall exchange) {
        exchange.reply(occupancyOf(readable(exchange, presence.occupied()), exchange));
    }

    private static List<String> readable(PubnubCall exchange, List<String> channels) {
        Caller caller = exchange.caller();
        return channels.stream()
                .filter(channel -> caller.mayRead(Need.Kind.CHANNEL, channel))
                .toList();
    }

    private Json occupancyOf(List<String> channels, PubnubCall exchange) {
        return PubnubCall.okWithPayload(SERVICE, out -> {
            int total = 0;
            out.writeObjectFieldStart("channels");
            for (String channel : channels) {
                out.writeObjectFieldStart(channel);
                total += writeOccupants(out, channel, exchange);
                out.writeEndObject();
            }
            out.writeEndObject();
            out.writeNumberField("total_channels", channels.size());
            out.writeNumberField("total_occupancy", total);
        });
    }

    /** Returns how many there are. */
    private int writeOccupants(JsonGenerator out, String channel, PubnubCall exchange) throws IOException {
        List<Occupant> occupants = presence.occupants(channel);
        out.writeNumberField("occupancy", occupants.size());
        if (exchange.flag("disable_uuids")) {
            return occupants.size();
        }
        out.writeArrayFieldStart("uuids");
        for (Occupant occupant : occupants) {
            if (exchange.flag("state")) {
                out.writeStartObject();
                out.writeStringField("uuid", occupant.user());
                if (occupant.state().isPresent()) {
                    JsonOutput.writeJsonField(out, "state", occupant.state().get());
                }
                out.writeEndObject();
            } else {
                out.writeString(occupant.user());
            }
        }
        out.writeEndArray();
        return occupants.size();
    }

    /** The protocol answers such a call in a flatter form. */
    private static boolean namesOneChannel(PubnubCall exchange) {
        return PubnubCall.split(exchange.path("channels")).size() == 1
                && exchange.groups().isEmpty();
    }

    private void select(PubnubCall exchange, Consumer<Selection> next) {
        exchange.whenDone(Selection.resolve(exchange, groups), next);
    }

    /** For calls about particular channels, where to skip a wildcard would be to give a wrong answer. */
    private void selectPlaces(PubnubCall exchange, Consumer<List<String>> next) {
        exchange.channels().forEach(ChannelName::checkPublishable);
        select(exchange, selection -> next.accept(selection.places()));
    }

    private CompletableFuture<Void> onEach(
            PubnubCall exchange,
            List<String> channels,
            BiFunction<String, Presence.Announcer, CompletableFuture<Void>> change) {
        Presence.Announcer announcer = pipeline.announcer(exchange.sender());
        return CompletableFuture.allOf(channels.stream()
                .map(channel -> change.apply(channel, announcer))
                .toArray(CompletableFuture<?>[]::new));
    }

    private static JsonNode object(Json state) {
        return JsonTrees.read(state)
                .filter(JsonNode::isObject)
                .orElseThrow(() -> ApiError.badRequest("state must be a JSON object"));
    }
}
