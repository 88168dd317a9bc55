package dev.sluice.internal.http.pubnub;

import dev.sluice.internal.access.Lease;
import dev.sluice.internal.channels.Delivery;
import dev.sluice.internal.channels.Hub;
import dev.sluice.internal.channels.LogSubscription;
import dev.sluice.internal.channels.Subscriber;
import dev.sluice.internal.names.ChannelSet;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoredMessage;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;

/**
 * One long poll: a subscription that ends with the first messages it gets.
 *
 * <p>A poll that has waited long enough, or whose groups have changed, is cut short at a mark in the log. It answers
 * with what is before the mark and hands the mark on as the cursor. An idle client's cursor thus keeps up with the log,
 * and a change to a group applies to exactly the messages that follow it.
 */
final class Poll implements Subscriber {
    /** The SDKs give up on a poll after 310 seconds. */
    private static final long HOLD_MILLIS = 280_000;

    /** A poll's end, which may come before the poll has begun. Any thread may bring it about. */
    static final class Cut {
        private final MessageLog log;
        private final AtomicBoolean made = new AtomicBoolean();
        private final CompletableFuture<CompletableFuture<Long>> mark = new CompletableFuture<>();

        Cut(MessageLog log) {
            this.log = log;
        }

        void make() {
            if (made.compareAndSet(false, true)) {
                mark.complete(log.mark());
            }
        }
    }

    private final PubnubCall exchange;
    private final ChannelSet channels;
    private final Envelopes envelopes;
    private final Predicate<StoredMessage> filter;
    private final Cut cut;
    private final Lease lease;
    private long cursor;

    Poll(PubnubCall exchange, Selection selection, Predicate<StoredMessage> filter, long cursor, Cut cut) {
        this.exchange = exchange;
        this.channels = selection.channels();
        this.envelopes = new Envelopes(exchange, selection);
        this.filter = filter;
        this.cursor = cursor;
        this.cut = cut;
        this.lease = exchange.caller().lease(exchange.reads());
    }

    void open(Hub hub) {
        RoutingContext routing = exchange.routing();
        Vertx vertx = routing.vertx();
        Context eventLoop = vertx.getOrCreateContext();
        long timer = vertx.setTimer(HOLD_MILLIS, _ -> cut.make());
        LogSubscription subscription =
                hub.subscribe(channels, cursor, task -> eventLoop.runOnContext(_ -> task.run()), this);
        routing.addEndHandler(_ -> {
            subscription.close();
            lease.close();
            vertx.cancelTimer(timer);
        });
        exchange.whenDone(cut.mark.thenCompose(mark -> mark), this::answerUpTo);
        exchange.whenDone(lease.ending(), denied -> {
            if (!routing.response().ended()) {
                throw denied;
            }
        });
    }

    @Override
    public boolean deliver(List<Delivery> deliveries) {
        if (cut.made.get()) {
            return false;
        }
        gather(deliveries);
        if (envelopes.isEmpty()) {
            return true;
        }
        answer(cursor);
        return false;
    }

    @Override
    public void ended(Ending reason) {
        exchange.routing().response().reset();
    }

    private void answerUpTo(long mark) {
        MessageLog.Query rest = new MessageLog.Query(channels, cursor, Envelopes.MAX_MESSAGES, false);
        exchange.whenDone(cut.log.read(rest), page -> {
            List<Delivery> due = page.entries().stream()
                    .filter(entry -> entry.timetoken() <= mark)
                    .map(Delivery::new)
                    .toList();
            gather(due);
            boolean mayBeMore = envelopes.isFull()
                    || (page.hasMore() && due.size() == page.entries().size());
            answer(mayBeMore ? cursor : Math.max(cursor, mark));
        });
    }

    private void gather(List<Delivery> deliveries) {
        for (int i = 0; i < deliveries.size() && !envelopes.isFull(); i++) {
            Entry entry = deliveries.get(i).entry();
            if (entry.message().kind() == StoredMessage.Kind.PRESENCE || filter.test(entry.message())) {
                envelopes.add(deliveries.get(i));
            }
            cursor = entry.timetoken();
        }
    }

    private void answer(long next) {
        if (!exchange.routing().response().ended() && lease.holds()) {
            exchange.reply(envelopes.upTo(next));
        }
    }
}
