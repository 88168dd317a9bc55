package dev.sluice.internal.channels;

import dev.sluice.internal.names.ChannelSet;
import dev.sluice.internal.store.MessageLog;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * Gives one subscriber each matching entry once, in order.
 *
 * <p>The log's thread adds live entries to a buffer; everything else happens on the subscriber's executor. While the
 * subscriber catches up from the log, the buffer is emptied before each read, since the read will see all that was in
 * it. After the last page the buffer holds whatever that read may have missed, and the cursor drops the overlap.
 */
public final class LogSubscription {
    /** A subscriber that stays paused while this much arrives is ended. */
    public static final int MAX_BUFFERED_BYTES = 8 << 20;

    public static final long NO_END = Long.MAX_VALUE;

    private static final int PAGE_SIZE = 500;

    private enum State {
        CATCHING_UP,
        READING,
        LIVE,
        CLOSED
    }

    private final MessageLog log;
    private final ChannelSet channels;
    private final long end;
    private final Executor executor;
    private final Subscriber subscriber;
    private final Consumer<LogSubscription> onClose;

    private State state;
    private long cursor;
    private boolean paused;
    private long toldOfLossUpTo;

    // Guarded by this.
    private List<Delivery> buffer = new ArrayList<>();
    private long bufferedBytes;
    private long lastOffered;

    LogSubscription(
            MessageLog log,
            ChannelSet channels,
            long cursor,
            long end,
            Executor executor,
            Subscriber subscriber,
            Consumer<LogSubscription> onClose) {
        this.log = log;
        this.channels = channels;
        this.executor = executor;
        this.subscriber = subscriber;
        this.onClose = onClose;
        this.state = State.CATCHING_UP;
        this.cursor = cursor;
        this.end = end;
    }

    /** Goes on after the subscriber asked for a pause. */
    public void resume() {
        paused = false;
        advance();
    }

    public void close() {
        state = State.CLOSED;
        onClose.accept(this);
    }

    void offer(Delivery delivery) {
        if (!channels.contains(delivery.entry().message().channel())) {
            return;
        }
        boolean needsAttention;
        synchronized (this) {
            // An entry that matches several patterns is offered once for each.
            if (hasOverflowed() || delivery.entry().timetoken() == lastOffered) {
                return;
            }
            lastOffered = delivery.entry().timetoken();
            buffer.add(delivery);
            bufferedBytes += delivery.weight();
            needsAttention = buffer.size() == 1 || hasOverflowed();
        }
        if (needsAttention) {
            executor.execute(this::advance);
        }
    }

    /** Goes back to the log as if the buffer had overflowed, and so learns of any gap. */
    void fallBehind() {
        synchronized (this) {
            bufferedBytes = MAX_BUFFERED_BYTES + 1L;
        }
        executor.execute(this::advance);
    }

    private void advance() {
        if (state == State.CATCHING_UP && !paused) {
            readPage();
        } else if (state == State.LIVE && !paused) {
            deliverLive();
        } else if (paused && state != State.CLOSED && hasOverflowed()) {
            end(Subscriber.Ending.TOO_SLOW);
        }
    }

    private void deliverLive() {
        List<Delivery> live;
        synchronized (this) {
            // A burst that outran the buffer is not the subscriber's fault: it gets the rest from the log.
            state = hasOverflowed() ? State.CATCHING_UP : State.LIVE;
            live = takeBuffer();
        }
        deliver(live);
        if (state == State.CATCHING_UP) {
            advance();
        }
    }

    private void readPage() {
        state = State.READING;
        takeBuffer();
        var _ = log.read(new MessageLog.Query(channels, cursor, PAGE_SIZE, false))
                .whenCompleteAsync(
                        (page, failure) -> {
                            if (state != State.CLOSED && failure != null) {
                                end(Subscriber.Ending.STORE_FAILED);
                            } else if (state != State.CLOSED) {
                                deliverPage(page);
                            }
                        },
                        executor);
    }

    private void deliverPage(MessageLog.Page page) {
        // One with an end never goes live: all that it wants is in the log already.
        state = page.hasMore() || hasOverflowed() || end != NO_END ? State.CATCHING_UP : State.LIVE;
        if (page.lostUpTo() > toldOfLossUpTo) {
            subscriber.missed(cursor);
        }
        // The next page of the same catching up may report the same gap.
        toldOfLossUpTo = state == State.CATCHING_UP ? page.lostUpTo() : 0;
        List<Delivery> due = page.entries().stream()
                .filter(entry -> entry.timetoken() <= end)
                .map(Delivery::new)
                .toList();
        deliver(due);
        boolean reachedEnd =
                end != NO_END && (!page.hasMore() || due.size() < page.entries().size());
        if (reachedEnd && !paused && state != State.CLOSED) {
            end(Subscriber.Ending.COMPLETE);
        } else {
            advance();
        }
    }

    private void deliver(List<Delivery> deliveries) {
        int first = 0;
        while (first < deliveries.size() && deliveries.get(first).entry().timetoken() <= cursor) {
            first++;
        }
        if (first < deliveries.size()) {
            cursor = deliveries.getLast().entry().timetoken();
            paused = !subscriber.deliver(deliveries.subList(first, deliveries.size()));
        }
    }

    private void end(Subscriber.Ending reason) {
        close();
        subscriber.ended(reason);
    }

    private synchronized boolean hasOverflowed() {
        return bufferedBytes > MAX_BUFFERED_BYTES;
    }

    private synchronized List<Delivery> takeBuffer() {
        List<Delivery> taken = buffer;
        buffer = new ArrayList<>();
        bufferedBytes = 0;
        return taken;
    }
}
