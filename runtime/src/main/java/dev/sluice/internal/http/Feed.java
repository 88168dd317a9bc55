package dev.sluice.internal.http;

import dev.sluice.api.port.Grants.Permission;
import dev.sluice.internal.access.Caller;
import dev.sluice.internal.access.Lease;
import dev.sluice.internal.access.Need;
import dev.sluice.internal.channels.Delivery;
import dev.sluice.internal.channels.Hub;
import dev.sluice.internal.channels.LogSubscription;
import dev.sluice.internal.channels.Subscriber;
import dev.sluice.internal.names.ChannelSet;
import dev.sluice.jsonpath.Filter;
import dev.sluice.jsonpath.JsonPathException;
import io.netty.channel.Channel;
import io.vertx.core.Context;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.net.impl.ConnectionBase;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** A native subscription, whatever carries it: authorised, filtered, and ended when its grant is. */
final class Feed implements Subscriber {
    private static final int MAX_FILTER_LENGTH = 4096;

    /** The transport. It is called on the connection's event loop. */
    interface Outlet {
        /** All that comes after {@code cursor} will be sent. */
        void opened(long cursor);

        /** Returning false pauses the feed until {@link Feed#resume}. */
        boolean send(List<Delivery> deliveries);

        void missed(long cursor);

        void failed(ApiError error);
    }

    private final ChannelSet channels;
    private final @Nullable Filter filter;
    private final Lease lease;
    private final Channel socket;
    private final Outlet outlet;
    private @Nullable LogSubscription subscription;
    private boolean closed;

    /** Throws unless the caller may read the channels. An empty filter lets everything through. */
    Feed(Caller caller, List<String> channels, String filter, Channel socket, Outlet outlet) {
        this.channels = caller.readable(channels);
        this.filter = filter.isEmpty() ? null : compile(filter);
        this.lease = caller.lease(Need.onChannels(Permission.READ, channels));
        this.socket = socket;
        this.outlet = outlet;
    }

    /** Vert.x closes a connection only once its writes have drained, which a reader that has stopped never lets them. */
    static Channel socketOf(HttpConnection connection) {
        return ((ConnectionBase) connection).channel();
    }

    void open(Hub hub, OptionalLong after, Context context) {
        Executor eventLoop = DeliveryQueue.of(context);
        CompletableFuture<Long> cursor =
                after.isPresent() ? CompletableFuture.completedFuture(after.getAsLong()) : hub.now();
        var _ = cursor.whenCompleteAsync(
                (start, failure) -> {
                    if (failure != null) {
                        fail(Failures.of(failure));
                    } else if (!closed) {
                        outlet.opened(start);
                        subscription = hub.subscribe(channels, start, eventLoop, this);
                    }
                },
                eventLoop);
        var _ = lease.ending().thenAcceptAsync(denied -> fail(Failures.of(denied)), eventLoop);
    }

    void resume() {
        if (subscription != null) {
            subscription.resume();
        }
    }

    void close() {
        closed = true;
        lease.close();
        if (subscription != null) {
            subscription.close();
        }
    }

    @Override
    public boolean deliver(List<Delivery> deliveries) {
        if (!lease.holds()) {
            return false;
        }
        Filter test = filter;
        List<Delivery> passed = test == null
                ? deliveries
                : deliveries.stream().filter(delivery -> passes(test, delivery)).toList();
        return passed.isEmpty() || outlet.send(passed);
    }

    @Override
    public void missed(long cursor) {
        outlet.missed(cursor);
    }

    @Override
    public void ended(Ending reason) {
        close();
        var _ = socket.pipeline().firstContext() == null
                ? socket.close()
                : socket.pipeline().firstContext().close();
    }

    private void fail(ApiError error) {
        if (!closed) {
            close();
            outlet.failed(error);
        }
    }

    private static boolean passes(Filter filter, Delivery delivery) {
        try {
            return filter.test(delivery.entry().message().body().bytes());
        } catch (JsonPathException tooCostly) {
            return false;
        }
    }

    private static Filter compile(String text) {
        if (text.length() > MAX_FILTER_LENGTH) {
            throw new ApiError(400, "invalid_filter", "the filter is longer than " + MAX_FILTER_LENGTH + " characters");
        }
        try {
            return Filter.compile(text);
        } catch (JsonPathException e) {
            throw new ApiError(400, "invalid_filter", "the filter is not valid: " + e.getMessage());
        }
    }
}
