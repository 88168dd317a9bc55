package dev.sluice.internal.session;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.internal.access.Lease;
import dev.sluice.internal.channels.Delivery;
import dev.sluice.internal.channels.LogSubscription;
import dev.sluice.internal.channels.Subscriber;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.store.StoreDamagedException;
import dev.sluice.internal.store.StoreException;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A subscription, whatever carries it: filtered, bounded in what it holds, and ended when its permission is. */
public final class Feed {
    // What a subscription costs in objects, and what each of its names does in them and in the hub's index.
    private static final int BASE_BYTES = 1024 + LogSubscription.UNRESERVED_BYTES;
    private static final int BYTES_PER_NAME = 256;

    private final Sessions server;
    private final ConnectedClient client;
    private final Session.Memory memory;
    private final Interest interest;
    private final Lease lease;
    private final Executor executor;
    private final Transport transport;
    private volatile Runnable stopWatchingServer = () -> {};
    private @Nullable LogSubscription subscription;
    private MemoryAccount.@Nullable Reservation room;
    private @Nullable Future<?> filtering;
    private boolean closed;
    private final AtomicLong delivered = new AtomicLong();

    Feed(
            Sessions server,
            ConnectedClient client,
            Session.Memory memory,
            Interest interest,
            Lease lease,
            Executor executor,
            Transport transport) {
        this.server = server;
        this.client = client;
        this.memory = memory;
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
        room = memory.subscriptions().tryReserve(weight());
        if (room == null) {
            executor.execute(() -> fail(new StoreException("the server has no room for more subscriptions")));
            return;
        }
        client.add(this);
        stopWatchingServer =
                server.whenStopping(() -> executor.execute(() -> fail(new StoreException(Refusal.STOPPING.message()))));
        var _ = cursor.whenCompleteAsync(
                (start, failure) -> {
                    if (failure != null) {
                        fail(failure);
                    } else if (!closed) {
                        transport.opened(start);
                        subscription = server.hub.subscribe(
                                start,
                                new LogSubscription.Terms(
                                        interest.channels(), end, memory.writes(), executor, new Receiver()));
                    }
                },
                executor);
        var _ = lease.ending().thenAcceptAsync(this::fail, executor);
    }

    private long weight() {
        return interest.channels().patterns().stream()
                        .mapToLong(name -> BYTES_PER_NAME + name.text().length())
                        .sum()
                + BASE_BYTES
                + interest.filter().weight();
    }

    public void close() {
        closed = true;
        client.remove(this);
        lease.close();
        stopWatchingServer.run();
        if (subscription != null) {
            subscription.close();
        }
        if (filtering != null) {
            filtering.cancel(false);
        }
        if (room != null) {
            room.close();
        }
    }

    public Interest interest() {
        return interest;
    }

    /** How many messages the transport has been given. Any thread may ask. */
    public long delivered() {
        return delivered.get();
    }

    private CompletableFuture<?> send(List<Delivery> deliveries) {
        delivered.addAndGet(deliveries.size());
        return transport.send(deliveries);
    }

    private void fail(Throwable reason) {
        if (!closed) {
            close();
            transport.failed(reason);
        }
    }

    private final class Receiver implements Subscriber {
        @Override
        public CompletableFuture<?> deliver(List<Delivery> deliveries) {
            if (interest.filter().equals(MessageTest.EVERYTHING)) {
                return lease.holds() ? send(deliveries) : new CompletableFuture<>();
            }
            long last = deliveries.getLast().entry().timetoken();
            CompletableFuture<Filtering.Sifted> sifting =
                    Filtering.start(interest.filter(), deliveries, server.filterLanes);
            if (sifting.state() == Future.State.SUCCESS) {
                return pass(sifting.resultNow(), last);
            }
            filtering = sifting;
            return sifting.whenCompleteAsync(
                            (_, failure) -> {
                                filtering = null;
                                if (failure != null) {
                                    fail(failure);
                                }
                            },
                            executor)
                    .thenComposeAsync(sifted -> pass(sifted, last), executor);
        }

        /** A feed that is ending never asks for more. */
        private CompletableFuture<?> pass(Filtering.Sifted sifted, long last) {
            if (closed || !lease.holds()) {
                return new CompletableFuture<>();
            }
            CompletableFuture<?> sent = sifted.passed().isEmpty() ? CompletableFuture.allOf() : send(sifted.passed());
            Delivery tooCostly = sifted.tooCostly();
            if (tooCostly != null) {
                long timetoken = tooCostly.entry().timetoken();
                return sent.whenCompleteAsync((_, _) -> fail(new FilterTooCostly(timetoken)), executor);
            } else if (sifted.passed().isEmpty()) {
                transport.skipped(last);
            }
            return sent;
        }

        @Override
        public void missed(long cursor) {
            transport.missed(cursor);
        }

        @Override
        public void cannotGoOn(StoreDamagedException reason) {
            fail(reason);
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
