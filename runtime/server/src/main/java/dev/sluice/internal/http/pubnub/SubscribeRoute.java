package dev.sluice.internal.http.pubnub;

import dev.sluice.internal.concurrent.Causes;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.RetryReplies;
import dev.sluice.internal.names.ChannelSet;
import dev.sluice.internal.pipeline.Services;
import dev.sluice.internal.session.MessageTest;
import dev.sluice.internal.store.StoreException;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.CompletableFuture;

/** Subscribe: the first call gets a cursor, and each later one what has come after its own. */
final class SubscribeRoute {
    private final Services services;

    private final PresenceRoutes presence;

    SubscribeRoute(Services services, PresenceRoutes presence) {
        this.services = services;

        this.presence = presence;
    }

    void addTo(Endpoints endpoints) {
        endpoints.get("/v2/subscribe/:sub/:channels/0", this::subscribe);
    }

    /** An SDK stops for good at an error reply, but resumes from its cursor after a broken connection. */
    static void refuse(RoutingContext routing, ApiError error) {
        if (error.status() == 503) {
            RetryReplies.sendCutShort(routing, Endpoints.describe("Subscribe", error));
        } else {
            Endpoints.errorsOf("Subscribe").send(routing, error);
        }
    }

    private void subscribe(PubnubCall call) {
        MessageTest filter = FilterExpression.compile(call.param("filter-expr"));
        long cursor = call.timetoken("tt").orElse(0);
        if (cursor == 0) {
            // The mark comes before the join, so that a subscriber to presence sees its own.
            call.whenDone(
                    select(call),
                    selection -> call.whenDone(
                            services.log().mark(),
                            mark -> call.reply(
                                    keepPresent(call, selection), _ -> new Envelopes(call, selection).upTo(mark))));
            return;
        }
        call.caller().require(call.reads());
        Poll.Deadline deadline = new Poll.Deadline(services.log());
        // Before the groups are read, so that no change to them falls in between.
        for (String name : call.groups()) {
            Runnable unwatch = services.groups().watch(ChannelSet.withoutSuffix(name), deadline::expire);
            call.routing().addEndHandler(_ -> unwatch.run());
        }
        call.whenDone(
                select(call),
                selection -> call.whenDone(
                        keepPresent(call, selection), _ -> new Poll(call, selection, filter, cursor, deadline).open()));
    }

    private CompletableFuture<Selection> select(PubnubCall call) {
        return Selection.resolve(call, services.groups());
    }

    /** Messages matter more than presence: if that cannot be stored now, the next poll tries again. */
    private CompletableFuture<Void> keepPresent(PubnubCall call, Selection selection) {
        if (call.param("uuid").isEmpty()) {
            return CompletableFuture.allOf();
        }
        return presence.keepPresent(call, selection).exceptionallyCompose(failure -> {
            Throwable cause = Causes.unwrap(failure);
            return cause instanceof StoreException
                    ? CompletableFuture.allOf()
                    : CompletableFuture.failedFuture(failure);
        });
    }
}
