package dev.sluice.internal.http.pubnub;

import dev.sluice.api.port.Grants.Permission;
import dev.sluice.internal.access.Caller;
import dev.sluice.internal.access.Need;
import dev.sluice.internal.channels.Groups;
import dev.sluice.internal.json.JsonOutput;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Channel groups. */
final class GroupRoutes {
    static final String SERVICE = "channel-registry";

    private static final String ROOT = "/v1/channel-registration/sub-key/:sub/channel-group";

    private final Groups groups;

    GroupRoutes(Groups groups) {
        this.groups = groups;
    }

    void addTo(Endpoints endpoints) {
        endpoints.get(ROOT, this::names);
        endpoints.get(ROOT + "/:group", this::listOrChange);
        endpoints.get(ROOT + "/:group/remove", this::delete);
    }

    private void names(PubnubCall call) {
        Caller caller = call.caller();
        call.reply(
                groups.names()
                        .thenApply(all -> all.stream()
                                .filter(name -> caller.mayRead(Need.Kind.GROUP, name))
                                .toList()),
                names -> PubnubCall.okWithPayload(SERVICE, out -> JsonOutput.writeListField(out, "groups", names)));
    }

    private void listOrChange(PubnubCall call) {
        String group = call.path("group");
        List<String> added = PubnubCall.split(call.param("add"));
        List<String> removed = PubnubCall.split(call.param("remove"));
        if (added.isEmpty() && removed.isEmpty()) {
            require(call, Permission.READ);
            call.reply(
                    groups.channels(group),
                    channels -> PubnubCall.okWithPayload(SERVICE, out -> {
                        out.writeStringField("group", group);
                        JsonOutput.writeListField(out, "channels", channels);
                    }));
        } else {
            require(call, Permission.MANAGE);
            // Otherwise whoever manages and reads one group could read every channel through it.
            call.caller().require(Need.onChannels(Permission.READ, added));
            acknowledge(call, groups.add(group, added).thenCompose(_ -> groups.remove(group, removed)));
        }
    }

    private void delete(PubnubCall call) {
        require(call, Permission.MANAGE);
        acknowledge(call, groups.delete(call.path("group")));
    }

    private static void acknowledge(PubnubCall call, CompletableFuture<Void> change) {
        call.reply(change, _ -> PubnubCall.ok(SERVICE, _ -> {}));
    }

    private static void require(PubnubCall call, Permission permission) {
        call.caller().require(Need.onGroups(permission, List.of(call.path("group"))));
    }
}
