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
import dev.sluice.internal.http.Capacity;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.names.ChannelName;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Heartbeat, leave, state, here-now and where-now. */
final class PresenceRoutes {
    static final String SERVICE = "Presence";

    private static final String ROOT = "/v2/presence/sub-key/:sub";
    private static final String CHANNELS = ROOT + "/channel/:channels";
    private static final Json NO_STATE = Json.trusted("{}");
    /** So that a client that vanishes cannot stay present for good. */
    private static final Duration MAX_TIMEOUT = Duration.ofDays(1);

    private static final long LISTED_ON_EVENT_LOOP_BYTES = 1 << 20;

    private final Presence presence;
    private final Groups groups;

    PresenceRoutes(Presence presence, Groups groups) {
        this.presence = presence;
        this.groups = groups;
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
    CompletableFuture<Void> keepPresent(PubnubCall call, Selection selection) {
        long seconds = Math.min(call.wholeNumber("heartbeat").orElse(0), MAX_TIMEOUT.toSeconds());
        Duration timeout = seconds == 0 ? Presence.DEFAULT_TIMEOUT : Duration.ofSeconds(seconds);
        JsonNode states = call.json("state").map(PresenceRoutes::object).orElse(JsonNodeFactory.instance.objectNode());
        return onEach(call, selection.places(), (channel, announcer) -> {
            JsonNode state = states.has(channel) ? states.get(channel) : states.get(selection.sourceOf(channel));
            return presence.heartbeat(
                    channel, call.param("uuid"), timeout, state == null ? null : JsonTrees.write(state), announcer);
        });
    }

    private void heartbeat(PubnubCall call) {
        select(call, selection -> call.reply(keepPresent(call, selection), _ -> PubnubCall.ok(SERVICE, _ -> {})));
    }

    private void leave(PubnubCall call) {
        select(
                call,
                selection -> call.reply(
                        onEach(
                                call,
                                selection.places(),
                                (channel, announcer) -> presence.leave(channel, call.param("uuid"), announcer)),
                        _ -> PubnubCall.ok(SERVICE, out -> out.writeStringField("action", "leave"))));
    }

    private void setState(PubnubCall call) {
        call.caller().requireUser(call.path("uuid"));
        Json given = call.json("state").orElseThrow(() -> ApiError.badRequest("state is missing"));
        // Written as a subscribe would write it, so that the client's repeating it there is not taken for a change.
        Json state = JsonTrees.write(object(given));
        selectPlaces(
                call,
                channels -> call.reply(
                        onEach(
                                call,
                                channels,
                                (channel, announcer) ->
                                        presence.setState(channel, call.path("uuid"), state, announcer)),
                        _ -> PubnubCall.ok(SERVICE, out -> JsonOutput.writeJsonField(out, "payload", state))));
    }

    private void getState(PubnubCall call) {
        String user = call.path("uuid");
        selectPlaces(
                call,
                channels -> call.reply(PubnubCall.ok(SERVICE, out -> {
                    out.writeStringField("uuid", user);
                    if (namesOneChannel(call)) {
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

    private void whereNow(PubnubCall call) {
        List<String> channels = readable(call.caller(), presence.occupiedBy(call.path("uuid")));
        call.reply(PubnubCall.okWithPayload(SERVICE, out -> JsonOutput.writeListField(out, "channels", channels)));
    }

    private void hereNow(PubnubCall call) {
        selectPlaces(
                call,
                channels -> replyWithListing(
                        call,
                        () -> namesOneChannel(call)
                                ? PubnubCall.ok(SERVICE, out -> writeOccupants(out, channels.getFirst(), call))
                                : occupancyOf(channels, call)));
    }

    private void everywhere(PubnubCall call) {
        Caller caller = call.caller();
        replyWithListing(call, () -> occupancyOf(readable(caller, presence.occupied()), call));
    }

    private void replyWithListing(PubnubCall call, Supplier<Json> listing) {
        if (presence.bytes() <= LISTED_ON_EVENT_LOOP_BYTES) {
            call.reply(listing.get());
        } else {
            CompletableFuture<Json> body = CompletableFuture.supplyAsync(
                    listing, Capacity.of(call.routing()).workers());
            call.whenDone(Replies.cancelledOnLeaving(call.routing(), body), call::reply);
        }
    }

    private static List<String> readable(Caller caller, List<String> channels) {
        return channels.stream()
                .filter(channel -> caller.mayRead(Need.Kind.CHANNEL, channel))
                .toList();
    }

    private Json occupancyOf(List<String> channels, PubnubCall call) {
        return PubnubCall.okWithPayload(SERVICE, out -> {
            int total = 0;
            out.writeObjectFieldStart("channels");
            for (String channel : channels) {
                out.writeObjectFieldStart(channel);
                total += writeOccupants(out, channel, call);
                out.writeEndObject();
            }
            out.writeEndObject();
            out.writeNumberField("total_channels", channels.size());
            out.writeNumberField("total_occupancy", total);
        });
    }

    /** Returns how many there are. */
    private int writeOccupants(JsonGenerator out, String channel, PubnubCall call) throws IOException {
        List<Occupant> occupants = presence.occupants(channel);
        out.writeNumberField("occupancy", occupants.size());
        if (call.flag("disable_uuids")) {
            return occupants.size();
        }
        out.writeArrayFieldStart("uuids");
        for (Occupant occupant : occupants) {
            if (call.flag("state")) {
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
    private static boolean namesOneChannel(PubnubCall call) {
        return PubnubCall.split(call.path("channels")).size() == 1
                && call.groups().isEmpty();
    }

    private void select(PubnubCall call, Consumer<Selection> next) {
        call.whenDone(Selection.resolve(call, groups), next);
    }

    /** For calls about particular channels, where to skip a wildcard would be to give a wrong answer. */
    private void selectPlaces(PubnubCall call, Consumer<List<String>> next) {
        call.channels().forEach(ChannelName::checkPublishable);
        select(call, selection -> next.accept(selection.places()));
    }

    private CompletableFuture<Void> onEach(
            PubnubCall call,
            List<String> channels,
            BiFunction<String, Presence.Announcer, CompletableFuture<Void>> change) {
        Presence.Announcer announcer = call.session().announcer();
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
