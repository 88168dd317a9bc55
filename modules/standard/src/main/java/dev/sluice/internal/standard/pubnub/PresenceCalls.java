package dev.sluice.internal.standard.pubnub;

import static dev.sluice.internal.standard.pubnub.Shapes.each;
import static dev.sluice.internal.standard.pubnub.Shapes.flag;
import static dev.sluice.internal.standard.pubnub.Shapes.names;
import static dev.sluice.internal.standard.pubnub.Shapes.object;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.Json;
import dev.sluice.api.port.Channels;
import dev.sluice.api.port.Channels.Occupant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Presence. Each result has the REST body's members, which older functions read, and the SDK's beside them. */
final class PresenceCalls {
    private static final Json NO_STATE = Json.trusted("{}");

    private PresenceCalls() {}

    /** The channels that a call names, itself or through groups. */
    private record Target(List<String> channels, List<String> groups) {
        static Target of(Argument options) {
            return new Target(names(options.member("channels")), names(options.member("channelGroups")));
        }

        static Target required(Argument options) {
            Target target = of(options);
            if (target.isEmpty()) {
                throw options.member("channels").invalid("an array of one name or more, unless channelGroups is");
            }
            return target;
        }

        boolean isEmpty() {
            return channels.isEmpty() && groups.isEmpty();
        }

        CompletableFuture<List<String>> resolve(Channels port) {
            return each(groups, port::channelsIn).thenApply(members -> {
                List<String> all = new ArrayList<>(channels);
                members.values().forEach(all::addAll);
                return all;
            });
        }
    }

    static void addTo(Exports exports) {
        exports.asyncFunction("hereNow", PresenceCalls::hereNow);
        exports.asyncFunction("whereNow", PresenceCalls::whereNow);
        exports.asyncFunction("getState", PresenceCalls::getState);
        exports.asyncFunction("setState", PresenceCalls::setState);
    }

    private static CompletableFuture<?> hereNow(Call call) {
        Argument options = call.argument(0, "options");
        Target target = Target.of(options);
        boolean withUuids = flag(options.member("includeUUIDs"), true);
        boolean withState = flag(options.member("includeState"), false);
        Channels port = call.ports().channels();
        return (target.isEmpty() ? port.occupied() : target.resolve(port))
                .thenCompose(channels -> each(channels, port::occupants))
                .thenApply(found -> occupancy(found, withUuids, withState));
    }

    private static Object occupancy(Map<String, List<Occupant>> found, boolean withUuids, boolean withState) {
        Map<String, Object> rest = new LinkedHashMap<>();
        Map<String, Object> sdk = new LinkedHashMap<>();
        found.forEach((channel, all) -> {
            List<Occupant> shown = withUuids ? all : List.of();
            List<Object> uuids = shown.stream()
                    .<Object>map(one -> withState ? object("uuid", one.user(), "state", one.state()) : one.user())
                    .toList();
            List<Object> occupants = shown.stream()
                    .<Object>map(one -> object("uuid", one.user(), "state", withState ? one.state() : null))
                    .toList();
            rest.put(channel, object("occupancy", all.size(), "uuids", uuids));
            sdk.put(channel, object("name", channel, "occupancy", all.size(), "occupants", occupants));
        });
        int total = found.values().stream().mapToInt(List::size).sum();
        return reply(
                object("channels", rest, "total_channels", found.size(), "total_occupancy", total),
                object("totalChannels", found.size(), "totalOccupancy", total, "channels", sdk));
    }

    private static CompletableFuture<?> whereNow(Call call) {
        String user = call.argument(0, "options").member("uuid").asString();
        return call.ports()
                .channels()
                .occupiedBy(user)
                .thenApply(channels -> reply(object("channels", channels), object("channels", channels)));
    }

    private static CompletableFuture<?> getState(Call call) {
        Argument options = call.argument(0, "options");
        String user = options.member("uuid").asString();
        Target target = Target.required(options);
        boolean isSingle = target.channels().size() == 1 && target.groups().isEmpty();
        Channels port = call.ports().channels();
        return target.resolve(port)
                .thenCompose(channels ->
                        each(channels, channel -> port.state(channel, user).thenApply(state -> state.orElse(NO_STATE))))
                .thenApply(states ->
                        reply(isSingle ? states.values().iterator().next() : states, object("channels", states)));
    }

    private static CompletableFuture<?> setState(Call call) {
        Argument options = call.argument(0, "options");
        String user = options.member("uuid").asString();
        Json state = options.member("state").asJson();
        Channels port = call.ports().channels();
        return Target.required(options)
                .resolve(port)
                .thenCompose(channels -> each(channels, channel -> port.setState(channel, user, state)))
                .thenApply(_ -> reply(state, object("state", state)));
    }

    private static Object reply(Object payload, Map<String, @Nullable Object> sdkMembers) {
        var reply = object("status", 200, "message", "OK", "payload", payload, "service", "Presence");
        reply.putAll(sdkMembers);
        return reply;
    }
}
