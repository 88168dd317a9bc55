package dev.sluice.internal.session;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.internal.access.Lease;
import dev.sluice.internal.channels.Delivery;
import dev.sluice.internal.channels.LogSubscription;
import dev.sluice.internal.channels.Subscriber;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.store.StoreException;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** A subscription, whatever carries it: filtered, bounded in what it holds, and ended when its permission is. */
public final class Feed {
    private final Sessions server;
    private final Interest interest;
    private final Lease lease;
    private final Executor executor;
    private final Transport transport;
    private volatile Runnable stopWatchingServer = () -> {};
    private @Nullable LogSubscription subscription;
    private boolean closed;

    Feed(Sessions server, Interest interest, Lease lease, Executor executor, Transport transport) {
        this.server = server;
        this.interest = interest;
        this.lease = lease;
        this.executor = executor;
        this.transport = transport;
    }

    /** Starts after the cursor or, with none, at the present. */
    public void open(OptionalLong after) {
        open(after.isPresent() ? completedFuture(after.getAsLong()) : server.log.mark(), LogSubscription.NO_END);
    }

    /** Sends what comes after {@code after} up to {@code mark}, which the log has given, and then completes. */
    public void openUpTo(long after, long mark) {
        open(completedFuture(after), mark);
    }

    private void open(CompletableFuture<Long> cursor, long end) {
        stopWatchingServer =
                server.whenStopping(() -> executor.execute(() -> fail(new StoreException(Refusal.STOPPING.message()))));
        var _ = cursor.whenCompleteAsync(
                (start, failure) -> {
                    if (failure != null) {
                        fail(failure);
                    } else if (!closed) {
                        transport.opened(start);
                        subscription = server.hub.subscribe(interest.channels(), start, end, executor, new Receiver());
                    }
                },
                executor);
        var _ = lease.ending().thenAcceptAsync(this::fail, executor);
    }

    public void resume() {
        if (subscription != null) {
            subscription.resume();
        }
    }

    public void close() {
        closed = true;
        lease.close();
        stopWatchingServer.run();
        if (subscription != null) {
            subscription.close();
        }
    }

    private void fail(Throwable reason) {
        if (!closed) {
            close();
            transport.failed(reason);
        }
    }

    private final class Receiver implements Subscriber {
        @Override
        public boolean deliver(List<Delivery> deliveries) {
            if (!lease.holds()) {
                return false;
            }
            List<Delivery> passed = interest.filter().equals(Interest.EVERYTHING)
                    ? deliveries
                    : deliveries.stream()
                            .filter(delivery ->
                                    interest.filter().test(delivery.entry().message()))
                            .toList();
            if (passed.isEmpty()) {
                transport.skipped(deliveries.getLast().entry().timetoken());
            }
            return passed.isEmpty() || transport.send(passed);
        }

        @Override
        public void missed(long cursor) {
            transport.missed(cursor);
        }

        @Override
        public void ended(Ending reason) {
            if (reason != Ending.COMPLETE) {
                close();
                transport.abort();
            } else if (lease.holds()) {
                close();
                transport.completed();
            }
        }
    }
}
