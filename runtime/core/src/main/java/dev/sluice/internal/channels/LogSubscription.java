package dev.sluice.internal.channels;

import dev.sluice.internal.concurrent.Bulk;
import dev.sluice.internal.concurrent.Causes;
import dev.sluice.internal.memory.Held;
import dev.sluice.internal.memory.MemoryAccount.Holder;
import dev.sluice.internal.memory.MemoryAccount.Reservation;
import dev.sluice.internal.names.ChannelSet;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.MessageLog.Page;
import dev.sluice.internal.store.StoreDamagedException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Gives one subscriber each matching entry once, in order, a slice at a time and only when there is room for it.
 *
 * <p>The log's thread adds live entries to a buffer; everything else happens on the subscriber's executor. While the
 * subscriber catches up from the log, the buffer is emptied before each read, since the read will see all that was in
 * it. After the last page the buffer holds whatever that read may have missed, and the cursor drops the overlap.
 */
public final class LogSubscription {
    public static final long NO_END = Long.MAX_VALUE;

    /** A slice up to this weight needs no reservation, so whoever opens a subscription must allow for it. */
    public static final int UNRESERVED_BYTES = 1 << 10;

    private static final int PAGE_SIZE = 500;
    private static final int FIRST_PAGE_BYTES = 4 << 10;

    private static final int BULK_BYTES = 16 << 10;

    /** Only a single entry can make a page or a slice heavier. */
    private static final int SLICE_BYTES = 256 << 10;

    /**
     * What is wanted, and who takes it.
     *
     * @param end a mark of the log to stop at, or {@link #NO_END}
     * @param memory what is on its way to the subscriber is reserved from this
     * @param executor runs one task at a time
     */
    public record Terms(ChannelSet channels, long end, Holder memory, Executor executor, Subscriber subscriber) {}

    private enum State {
        IDLE,
        /** For room, or for a page. */
        WAITING,
        DELIVERING,
        CLOSED
    }

    private final MessageLog log;
    private final Terms terms;
    private final Consumer<LogSubscription> onClose;
    private final LiveBuffer buffer = new LiveBuffer();

    private volatile State state = State.IDLE;
    private long cursor;
    private boolean caughtUp;
    private boolean reachedEnd;
    private int pageBytes = FIRST_PAGE_BYTES;
    private long toldOfLossUpTo;
    private @Nullable Future<?> awaited;
    private @Nullable Reservation room;

    LogSubscription(MessageLog log, long cursor, Terms terms, Consumer<LogSubscription> onClose) {
        this.log = log;
        this.cursor = cursor;
        this.terms = terms;
        this.onClose = onClose;
    }

    public void close() {
        state = State.CLOSED;
        onClose.accept(this);
        buffer.drop();
        if (awaited != null) {
            awaited.cancel(false);
        }
        releaseRoom();
    }

    /** With no {@code delivery} there was no room to keep the entry, and it will be read from the log. */
    void offer(Entry entry, @Nullable Delivery delivery) {
        if (terms.channels().contains(entry.message().channel()) && buffer.offer(entry, delivery)) {
            advanceSoon();
        }
    }

    /** Goes back to the log, and so learns of any gap. */
    void fallBehind() {
        buffer.drop();
        advanceSoon();
    }

    /** Gives up the entries that it is in no position to pass on. */
    void shed() {
        if (state != State.IDLE && buffer.nextWeight(1) > 0) {
            fallBehind();
        }
    }

    private void advanceSoon() {
        terms.executor().execute(this::advance);
    }

    void advance() {
        if (state == State.DELIVERING && buffer.isOverrun()) {
            end(Subscriber.Ending.TOO_SLOW);
        } else if (state != State.IDLE) {
            return;
        } else if (reachedEnd) {
            end(Subscriber.Ending.COMPLETE);
        } else if (caughtUp && buffer.isWhole()) {
            deliverLive();
        } else {
            readPage();
        }
    }

    private void deliverLive() {
        long weight = buffer.nextWeight(SLICE_BYTES);
        if (weight == 0) {
            return;
        }
        room = weight <= UNRESERVED_BYTES ? null : terms.memory().tryReserve(weight);
        if (room != null || weight <= UNRESERVED_BYTES) {
            deliver(buffer.take(weight));
            return;
        }
        await(terms.memory().reserve(weight), granted -> granted, _ -> deliver(buffer.take(weight)));
    }

    private void readPage() {
        caughtUp = false;
        await(GrowingRead.start(terms.memory(), pageBytes, terms.executor(), this::read), Held::room, held -> {
            held.room().resize(held.value().weight());
            deliverPage(held.value());
        });
    }

    private CompletableFuture<Optional<Page>> read(int maxBytes) {
        buffer.restart();
        return GrowingRead.ofPage(
                log.read(new MessageLog.Query(terms.channels(), cursor, PAGE_SIZE, false, maxBytes)), page -> {
                    boolean cutShort = page.hasMore() && page.entries().size() < PAGE_SIZE;
                    return !cutShort
                            || (maxBytes >= SLICE_BYTES && !page.entries().isEmpty());
                });
    }

    private <T> void await(CompletableFuture<T> result, Function<T, Reservation> roomOf, Consumer<T> next) {
        state = State.WAITING;
        awaited = result;
        var _ = result.whenComplete((value, failure) -> {
            Reservation granted = failure == null ? roomOf.apply(value) : null;
            Runnable goOn = () -> {
                awaited = null;
                room = granted;
                if (state == State.CLOSED) {
                    buffer.drop();
                    releaseRoom();
                } else if (granted == null && Causes.unwrap(failure) instanceof StoreDamagedException damage) {
                    close();
                    terms.subscriber().cannotGoOn(damage);
                } else if (granted == null) {
                    end(Subscriber.Ending.STORE_FAILED);
                } else {
                    next.accept(value);
                }
            };
            terms.executor().execute(granted != null && granted.bytes() > BULK_BYTES ? new Bulk(goOn) : goOn);
        });
    }

    private void deliverPage(Page page) {
        // One with an end never goes live: all that it wants is in the log already.
        caughtUp = !page.hasMore() && terms.end() == NO_END;
        pageBytes = page.hasMore() ? SLICE_BYTES : FIRST_PAGE_BYTES;
        if (page.lostUpTo() > toldOfLossUpTo) {
            terms.subscriber().missed(cursor);
        }
        // The next page of the same catching up may report the same gap.
        toldOfLossUpTo = caughtUp && buffer.isWhole() ? 0 : page.lostUpTo();
        List<Delivery> due = page.entries().stream()
                .filter(entry -> entry.timetoken() <= terms.end())
                .map(Delivery::new)
                .toList();
        reachedEnd = terms.end() != NO_END
                && (!page.hasMore() || due.size() < page.entries().size());
        deliver(due);
    }

    private void deliver(List<Delivery> deliveries) {
        int first = 0;
        while (first < deliveries.size() && deliveries.get(first).entry().timetoken() <= cursor) {
            first++;
        }
        if (first == deliveries.size() || state == State.CLOSED) {
            delivered();
            return;
        }
        state = State.DELIVERING;
        buffer.noteProgress();
        cursor = deliveries.getLast().entry().timetoken();
        CompletableFuture<?> taken = terms.subscriber().deliver(deliveries.subList(first, deliveries.size()));
        if (taken.isDone()) {
            delivered();
        } else {
            var _ = taken.whenCompleteAsync((_, _) -> delivered(), terms.executor());
        }
    }

    private void delivered() {
        releaseRoom();
        if (state != State.CLOSED) {
            state = State.IDLE;
            // Not at once, so that one subscriber's backlog holds up nobody else.
            if (!caughtUp || buffer.nextWeight(1) > 0 || !buffer.isWhole()) {
                advanceSoon();
            }
        }
    }

    private void releaseRoom() {
        if (room != null) {
            room.close();
            room = null;
        }
    }

    private void end(Subscriber.Ending reason) {
        close();
        terms.subscriber().ended(reason);
    }
}
