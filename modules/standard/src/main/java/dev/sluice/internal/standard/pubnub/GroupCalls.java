package dev.sluice.internal.standard.pubnub;

import static dev.sluice.internal.standard.pubnub.Shapes.object;

import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import java.util.List;

/** The members of {@code channelGroups}. */
final class GroupCalls {
    private GroupCalls() {}

    static void addTo(Exports exports) {
        exports.asyncFunction(
                "channelGroups.addChannels",
                call -> call.ports()
                        .channels()
                        .addToGroup(group(call), channels(call))
                        .thenApply(_ -> done("PNAddChannelsToGroupOperation")));
        exports.asyncFunction(
                "channelGroups.removeChannels",
                call -> call.ports()
                        .channels()
                        .removeFromGroup(group(call), channels(call))
                        .thenApply(_ -> done("PNRemoveChannelsFromGroupOperation")));
        exports.asyncFunction(
                "channelGroups.deleteGroup",
                call -> call.ports()
                        .channels()
                        .deleteGroup(group(call))
                        .thenApply(_ -> done("PNRemoveGroupOperation")));
        exports.asyncFunction(
                "channelGroups.listChannels",
                call -> call.ports()
                        .channels()
                        .channelsIn(group(call))
                        .thenApply(channels -> done("PNChannelsForGroupOperation", "channels", channels)));
        exports.asyncFunction(
                "channelGroups.listGroups",
                call -> call.ports()
                        .channels()
                        .groups()
                        .thenApply(groups -> done("PNChannelGroupsOperation", "groups", groups)));
    }

    private static String group(Call call) {
        return call.argument(0, "options").member("channelGroup").asString();
    }

    private static List<String> channels(Call call) {
        return Shapes.someNames(call.argument(0, "options").member("channels"));
    }

    private static Object done(String operation, Object... members) {
        var reply = object("error", false, "operation", operation, "status", 200);
        reply.putAll(object(members));
        return reply;
    }
}
