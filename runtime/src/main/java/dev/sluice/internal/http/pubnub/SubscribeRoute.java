package dev.sluice.internal.http.pubnub;

import dev.sluice.internal.channels.Hub;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.names.ChannelSet;
import dev.sluice.internal.pipeline.Services;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;

/** Subscribe: the first call gets a cursor, and each later one what has come after its own. */
final class SubscribeRoute {
    private final Services services;
    private final Hub hub;
    private final PresenceRoutes presence;

    SubscribeRoute(Services services, Hub hub, PresenceRoutes presence) {
        this.services = services;
        this.hub = hub;
        this.presence = presence;
    }

    void addTo(Endpoints endpoints) {
        endpoints.get("/v2/subscribe/:sub/:channels/0", this::subscribe);
    }

    /** An SDK stops for good at an error reply, but resumes from its cursor after a broken connection. */
    static void refuse(RoutingContext routing, ApiError error) {
        if (error.status() == 503) {
            routing.response().reset();
        } else {
            Endpoints.errorsOf("Subscribe").send(routing, error);
        }
    }

    private void subscribe(PubnubCall exchange) {
        Predicate<StoredMessage> filter = FilterExpression.compile(exchange.param("filter-expr"));
        long cursor = exchange.timetoken("tt").orElse(0);
        if (cursor == 0) {
            // The mark comes before the join, so that a subscriber to presence sees its own.
            exchange.whenDone(
                    select(exchange),
                    selection -> exchange.whenDone(
                            services.log().mark(),
                            mark -> exchange.reply(
                                    attend(exchange, selection), _ -> new Envelopes(exchange, selection).upTo(mark))));
            return;
        }
        exchange.caller().require(exchange.reads());
        Poll.Cut cut = new Poll.Cut(services.log());
        // Before the groups are read, so that no change to them falls in between.
        for (String name : exchange.groups()) {
            Runnable unwatch = services.groups().watch(ChannelSet.withoutSuffix(name), cut::make);
            exchange.routing().addEndHandler(_ -> unwatch.run());
        }
        exchange.whenDone(
                select(exchange),
                selection -> exchange.whenDone(
                        attend(exchange, selection),
                        _ -> new Poll(exchange, selection, filter, cursor, cut).open(hub)));
    }

    private CompletableFuture<Selection> select(PubnubCall exchange) {
        return Selection.resolve(exchange, services.groups());
    }

    /** Messages matter more than presence: if that cannot be stored now, the next poll tries again. */
    private CompletableFuture<Void> attend(PubnubCall exchange, Selection selection) {
        if (exchange.param("uuid").isEmpty()) {
            return CompletableFuture.allOf();
        }
        return presence.attend(exchange, selection).exceptionallyCompose(failure -> {
            Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
            return cause instanceof StoreException
                    ? CompletableFuture.allOf()
                    : CompletableFuture.failedFuture(failure);
        });
    }
}
