package dev.sluice.internal.http.pubnub;

import dev.sluice.api.Json;
import dev.sluice.internal.channels.History;
import dev.sluice.internal.http.Callers;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.pipeline.Services;
import dev.sluice.internal.store.Timetokens;
import io.vertx.ext.web.Router;
import java.util.Map;

/** The routes that PubNub's clients call. */
public final class PubnubRoutes implements Routes {
    private static final String OTHER_CALL = "such call";

    /** What there is none of, by the prefix of its routes. */
    private static final Map<String, String> UNSUPPORTED = Map.ofEntries(
            Map.entry("/v1/files", "file sharing"),
            Map.entry("/v1/objects", "App Context"),
            Map.entry("/v2/objects", "App Context"),
            Map.entry("/v1/push", "mobile push"),
            Map.entry("/v2/push", "mobile push"),
            Map.entry("/v1/message-actions", "message actions"),
            Map.entry("/v3/history-with-actions", "message actions"),
            Map.entry("/v2/auth/audit", "audit of grants"),
            Map.entry("/v1/auth", "version 1 of Access Manager"),
            Map.entry("/subscribe", "version 1 of subscribe"),
            Map.entry("/history", "version 1 of history"),
            Map.entry("/time", OTHER_CALL),
            Map.entry("/publish", OTHER_CALL),
            Map.entry("/signal", OTHER_CALL),
            Map.entry("/v2/subscribe", OTHER_CALL),
            Map.entry("/v2/history", OTHER_CALL),
            Map.entry("/v3/history", OTHER_CALL),
            Map.entry("/v2/presence", OTHER_CALL),
            Map.entry("/v1/channel-registration", OTHER_CALL));

    private final Services services;
    private final Callers callers;

    public PubnubRoutes(Services services, Callers callers) {
        this.services = services;
        this.callers = callers;
    }

    @Override
    public void addTo(Router router) {
        Endpoints general = endpoints(router, "Sluice");
        general.get("/time/0", call -> call.reply(Json.trusted("[" + now() + "]")));

        new PublishRoutes()
                .addTo(new Endpoints(
                        router,
                        callers,
                        (routing, error) -> PubnubCall.send(routing, PublishRoutes.refusal(error, now()))));
        PresenceRoutes presence = new PresenceRoutes(services.presence(), services.groups());
        presence.addTo(endpoints(router, PresenceRoutes.SERVICE));
        new SubscribeRoute(services, presence).addTo(new Endpoints(router, callers, SubscribeRoute::refuse));
        new HistoryRoutes(new History(services.log(), services.workers()))
                .addTo(endpoints(router, HistoryRoutes.SERVICE));
        new GroupRoutes(services.groups()).addTo(endpoints(router, GroupRoutes.SERVICE));
        new GrantRoutes(callers.access()).addTo(endpoints(router, GrantRoutes.SERVICE));

        UNSUPPORTED.forEach(general::refuse);
    }

    private Endpoints endpoints(Router router, String service) {
        return new Endpoints(router, callers, Endpoints.errorsOf(service));
    }

    private long now() {
        return Timetokens.of(services.clock().instant());
    }
}
