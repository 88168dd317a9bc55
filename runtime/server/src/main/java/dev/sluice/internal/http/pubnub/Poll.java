package dev.sluice.internal.http.pubnub;

import dev.sluice.internal.channels.Delivery;
import dev.sluice.internal.http.DeliveryQueue;
import dev.sluice.internal.session.Feed;
import dev.sluice.internal.session.Interest;
import dev.sluice.internal.session.Transport;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoredMessage;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;

/**
 * One long poll: a feed that ends with the first messages it gets.
 *
 * <p>A poll that has waited long enough, or whose groups have changed, is cut short at a mark in the log. It answers
 * with what is before the mark and hands the mark on as the cursor. An idle client's cursor thus keeps up with the log,
 * and a change to a group applies to exactly the messages that follow it.
 */
final class Poll implements Transport {
    /** The SDKs give up on a poll after 310 seconds. */
    private static final long HOLD_MILLIS = 280_000;

    /** When a poll must answer. It may expire on any thread, and before the poll has begun. */
    static final class Deadline {
        private final MessageLog log;
        private final AtomicBoolean expired = new AtomicBoolean();
        private final CompletableFuture<CompletableFuture<Long>> mark = new CompletableFuture<>();

        Deadline(MessageLog log) {
            this.log = log;
        }

        void expire() {
            if (expired.compareAndSet(false, true)) {
                mark.complete(log.mark());
            }
        }
    }

    private final PubnubCall call;
    private final Interest interest;
    private final Envelopes envelopes;
    private final Deadline deadline;
    private Feed feed;
    private long cursor;
    private OptionalLong mark = OptionalLong.empty();

    Poll(PubnubCall call, Selection selection, Predicate<StoredMessage> filter, long cursor, Deadline deadline) {
        this.call = call;
        this.interest = new Interest(
                selection.channels(),
                call.reads(),
                message -> message.kind() == StoredMessage.Kind.PRESENCE || filter.test(message));
        this.envelopes = new Envelopes(call, selection);
        this.cursor = cursor;
        this.deadline = deadline;
        this.feed = newFeed();
    }

    private Feed newFeed() {
        return call.session()
                .feed(interest, DeliveryQueue.of(call.routing().vertx().getOrCreateContext()), this);
    }

    void open() {
        Vertx vertx = call.routing().vertx();
        long timer = vertx.setTimer(HOLD_MILLIS, _ -> deadline.expire());
        call.routing().addEndHandler(_ -> {
            feed.close();
            vertx.cancelTimer(timer);
        });
        feed.open(OptionalLong.of(cursor));
        call.whenDone(deadline.mark.thenCompose(taken -> taken), this::finishAt);
    }

    private void finishAt(long end) {
        if (!call.routing().response().ended()) {
            mark = OptionalLong.of(end);
            feed.close();
            feed = newFeed();
            feed.openUpTo(cursor, end);
        }
    }

    /** Until the mark is known, nobody can tell which side of it a message is on. */
    private boolean isAwaitingMark() {
        return deadline.expired.get() && mark.isEmpty();
    }

    @Override
    public boolean send(List<Delivery> deliveries) {
        if (isAwaitingMark()) {
            return false;
        }
        for (int i = 0; i < deliveries.size() && !envelopes.isFull(); i++) {
            envelopes.add(deliveries.get(i));
            cursor = deliveries.get(i).entry().timetoken();
        }
        boolean wantsMore = mark.isPresent() && !envelopes.isFull();
        if (!wantsMore) {
            answer(cursor);
        }
        return wantsMore;
    }

    @Override
    public void skipped(long upTo) {
        if (!isAwaitingMark()) {
            cursor = upTo;
        }
    }

    @Override
    public void completed() {
        answer(Math.max(cursor, mark.orElseThrow()));
    }

    private void answer(long next) {
        feed.close();
        call.reply(envelopes.upTo(next));
    }

    @Override
    public void failed(Throwable reason) {
        call.routing().fail(reason);
    }

    @Override
    public void abort() {
        call.routing().response().reset();
    }
}
