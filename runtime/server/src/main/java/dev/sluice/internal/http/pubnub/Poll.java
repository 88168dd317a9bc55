package dev.sluice.internal.http.pubnub;

import dev.sluice.internal.channels.Delivery;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.DeliveryQueue;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.session.Feed;
import dev.sluice.internal.session.Interest;
import dev.sluice.internal.session.MessageTest;
import dev.sluice.internal.session.Transport;
import dev.sluice.internal.store.MessageLog;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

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
    private final MemoryAccount.Reservation gathered;
    private Feed feed;
    private long cursor;
    private OptionalLong mark = OptionalLong.empty();

    Poll(PubnubCall call, Selection selection, MessageTest filter, long cursor, Deadline deadline) {
        this.call = call;
        this.interest = new Interest(selection.channels(), call.reads(), filter);
        this.envelopes = new Envelopes(call, selection);
        this.cursor = cursor;
        this.deadline = deadline;
        this.gathered = call.session().memory().writes().charge(0);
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
            gathered.close();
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
    public Kind kind() {
        return Kind.LONG_POLL;
    }

    @Override
    public CompletableFuture<?> send(List<Delivery> deliveries) {
        if (isAwaitingMark()) {
            return new CompletableFuture<>();
        }
        for (int i = 0; i < deliveries.size() && !envelopes.isFull(); i++) {
            envelopes.add(deliveries.get(i));
            cursor = deliveries.get(i).entry().timetoken();
        }
        if (mark.isEmpty() || envelopes.isFull()) {
            answer(cursor);
        } else {
            // What it has gathered is held while the feed reads on.
            gathered.resize(envelopes.bytes());
        }
        return CompletableFuture.allOf();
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
        Replies.Body body =
                Replies.admitted(call.routing(), envelopes.upTo(next).bytes());
        gathered.close();
        feed.close();
        PubnubCall.send(call.routing(), body);
    }

    @Override
    public void failed(Throwable reason) {
        call.routing().fail(reason);
    }

    @Override
    public void abort() {
        failed(new ApiError(503, "unavailable", "the messages cannot be read just now"));
    }
}
