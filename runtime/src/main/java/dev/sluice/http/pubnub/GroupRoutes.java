package dev.sluice.http.pubnub;

import dev.sluice.channels.Groups;
import dev.sluice.text.JsonOutput;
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

    private void names(Exchange exchange) {
        exchange.reply(
                groups.names(),
                names -> Exchange.okWithPayload(SERVICE, out -> JsonOutput.writeListField(out, "groups", names)));
    }

    private void listOrChange(Exchange exchange) {
        String group = exchange.path("group");
        List<String> added = Exchange.split(exchange.param("add"));
        List<String> removed = Exchange.split(exchange.param("remove"));
        if (added.isEmpty() && removed.isEmpty()) {
            exchange.reply(
                    groups.channels(group),
                    channels -> Exchange.okWithPayload(SERVICE, out -> {
                        out.writeStringField("group", group);
                        JsonOutput.writeListField(out, "channels", channels);
                    }));
        } else {
            acknowledge(exchange, groups.add(group, added).thenCompose(_ -> groups.remove(group, removed)));
        }
    }

    private void delete(Exchange exchange) {
        acknowledge(exchange, groups.delete(exchange.path("group")));
    }

    private static void acknowledge(Exchange exchange, CompletableFuture<Void> change) {
        exchange.reply(change, _ -> Exchange.ok(SERVICE, _ -> {}));
    }
}
