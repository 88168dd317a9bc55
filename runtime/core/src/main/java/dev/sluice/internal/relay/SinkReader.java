package dev.sluice.internal.relay;

import dev.sluice.internal.manifest.SinkSpec;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.names.ChannelSet;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoreException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Reads the log for a sink from a given place, and keeps up to two pages with its relay: one being sent, and the next.
 * The rest of the backlog stays in the store. One thread uses it, and {@link #advance} never blocks.
 */
final class SinkReader implements AutoCloseable {
    private static final int PAGES = 2;
    private static final int PAGE_ENTRIES = 4096;
    private static final int PAGE_BYTES = 512 << 10;

    /** Holds the largest message. */
    private static final int LARGE_PAGE_BYTES = SizeLimits.MAX_MESSAGE_BYTES + PAGE_BYTES;

    /** How often it reads unprompted: to notice a loss, to pass other channels' messages, and in case news was missed. */
    private static final long LOOK_MILLIS = 1000;

    /** {@code end} is the place that the sink has reached once all of {@code sends} have completed. */
    private record QueuedPage(Deque<QueuedEntry> sends, long end, MemoryAccount.Reservation room) {}

    private record QueuedEntry(long timetoken, CompletableFuture<?> sent) {}

    /** One that is only a {@code look} has no room for its entries. It sees all up to {@code latest}. */
    private record LogRequest(
            CompletableFuture<MessageLog.Page> page, long latest, boolean look, MemoryAccount.Reservation room) {}

    private final SinkRelay relay;
    private final Wakeup wakeup;
    private final ChannelSet channels;
    private final MessageLog log;
    private final MemoryAccount.Holder memory;
    private final SinkBacklog backlog;
    private final Deque<QueuedPage> pages = new ArrayDeque<>();
    private final AtomicBoolean hasNews = new AtomicBoolean(true);

    private volatile @Nullable LogRequest request;
    private long requestedAt = Wakeup.millis();
    private boolean needsLargePage;
    private long read;
    private long sent;

    /** Blocks, and throws {@link StoreException} if the store is away. */
    SinkReader(SinkRelay relay, SinkSpec sink, long sent, Wakeup wakeup) {
        this.relay = relay;
        this.wakeup = wakeup;
        this.channels = ChannelSet.of(sink.describe());
        this.log = relay.parts.backend().messages();
        this.memory = relay.parts.services().memory().newHolder(MemoryAccount.Use.WRITES);
        this.read = sent;
        this.sent = sent;
        this.backlog = new SinkBacklog(sink, relay.parts.hub(), () -> {
            if (!hasNews.getAndSet(true)) {
                wakeup.wake();
            }
        });
        try {
            backlog.countEarlier(log, sent, StoreException.await(log.mark()));
        } catch (RuntimeException e) {
            backlog.close();
            throw e;
        }
    }

    /** All up to this timetoken has been dealt with. */
    long sent() {
        while (!pages.isEmpty()) {
            Deque<QueuedEntry> sends = pages.element().sends();
            while (!sends.isEmpty() && sends.element().sent().state() == Future.State.SUCCESS) {
                sent = sends.remove().timetoken();
            }
            if (!sends.isEmpty()) {
                break;
            }
            sent = pages.element().end();
            pages.remove().room().close();
        }
        return sent;
    }

    /** Any thread may ask. */
    boolean mayHaveMore() {
        return hasNews.get() || request != null;
    }

    void advance() {
        LogRequest ended = request;
        if (ended != null && ended.page().isDone()) {
            try {
                take(ended, StoreException.await(ended.page()));
            } catch (RuntimeException e) {
                ended.room().close();
                var _ = relay.status.noteError("cannot read the log", RelayStatus.describe(e));
            } finally {
                request = null;
            }
        }
        var _ = sent();
        report();
        boolean hasPlace = pages.size() < PAGES;
        if (request == null && ((hasPlace && hasNews.get()) || Wakeup.millis() - requestedAt >= LOOK_MILLIS)) {
            ask(!hasPlace);
        }
    }

    private void report() {
        relay.status.lag = backlog.unread()
                + pages.stream().mapToLong(page -> page.sends().size()).sum();
    }

    private void ask(boolean look) {
        int bytes = look || needsLargePage ? LARGE_PAGE_BYTES : PAGE_BYTES;
        // The second half is for the records that are made of it.
        MemoryAccount.Reservation room = memory.tryReserve(look ? bytes : 2L * bytes);
        if (room == null) {
            return;
        }
        if (!look) {
            hasNews.set(false);
        }
        requestedAt = Wakeup.millis();
        long latest = relay.parts.hub().latest();
        CompletableFuture<MessageLog.Page> page =
                log.read(new MessageLog.Query(channels, read, look ? 1 : PAGE_ENTRIES, false, bytes));
        request = new LogRequest(page, latest, look, room);
        var _ = page.whenComplete((_, _) -> wakeup.wake());
    }

    private void take(LogRequest asked, MessageLog.Page page) {
        List<Entry> entries = page.entries();
        long end = Math.max(read, page.hasMore() ? 0 : asked.latest());
        if (asked.look()) {
            backlog.read(List.of(), entries.isEmpty() ? end : entries.getFirst().timetoken() - 1);
            asked.room().close();
        } else {
            end = Math.max(end, entries.isEmpty() ? 0 : entries.getLast().timetoken());
            queue(
                    entries.stream()
                            .filter(entry -> backlog.wants(entry.message()))
                            .toList(),
                    end,
                    asked.room());
            needsLargePage = entries.isEmpty() && page.hasMore();
            hasNews.compareAndSet(false, page.hasMore());
        }
        noteLoss(backlog.takeMissing(), page.lostUpTo());
    }

    private void queue(List<Entry> entries, long end, MemoryAccount.Reservation room) {
        Deque<QueuedEntry> sends = new ArrayDeque<>(entries.size());
        long weight = 0;
        for (Entry entry : entries) {
            sends.add(
                    new QueuedEntry(entry.timetoken(), relay.offer(Long.toString(entry.timetoken()), entry.message())));
            weight += entry.message().weight();
        }
        room.resize(2 * weight);
        backlog.read(entries, end);
        read = end;
        pages.add(new QueuedPage(sends, end, room));
        report();
        if (!sends.isEmpty()) {
            var _ = sends.getLast().sent().whenComplete((_, _) -> wakeup.wake());
            relay.wakeup.wake();
        }
    }

    private void noteLoss(long missing, long lostUpTo) {
        RelayStatus.Loss known = relay.status.loss;
        boolean isNewGap = lostUpTo > known.upTo();
        if (missing > 0 || isNewGap) {
            relay.status.loss = new RelayStatus.Loss(
                    known.messages() + missing,
                    known.gaps() + (isNewGap ? 1 : 0),
                    Math.max(known.upTo(), lostUpTo),
                    relay.parts.services().clock().millis());
            var _ = relay.status.noteError(
                    "has lost messages",
                    (missing > 0 ? missing + " messages" : "messages")
                            + " expired, or were evicted or deleted, before it had sent them; give its channels a longer retention, or the store more room");
        }
    }

    /** Withdraws what has not been sent. */
    @Override
    public void close() {
        backlog.close();
        LogRequest open = request;
        if (open != null) {
            open.page().cancel(false);
            open.room().close();
        }
        for (QueuedPage page : pages) {
            page.sends().forEach(entry -> entry.sent().cancel(false));
            page.room().close();
        }
    }
}
