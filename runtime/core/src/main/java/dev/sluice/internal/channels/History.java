package dev.sluice.internal.channels;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Channels.Span;
import dev.sluice.api.port.Channels.Stored;
import dev.sluice.internal.memory.Held;
import dev.sluice.internal.memory.MemoryAccount.Holder;
import dev.sluice.internal.names.ChannelName;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.MessageLog.Page;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.internal.text.Quantities;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** The stored messages of named channels, within limits that hold for clients and functions alike. */
public final class History {
    private static final int MAX_CHANNELS = 500;
    private static final int MAX_READ_BYTES = 16 << 20;

    private static final int FIRST_READ_BYTES = 16 << 10;
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(10);

    private final MessageLog log;
    private final Executor workers;

    public History(MessageLog log, Executor workers) {
        this.log = log;
        this.workers = workers;
    }

    /** A page that is as full as the query's own bound in bytes allows. Cancelling the result ends the read. */
    public CompletableFuture<Held<Page>> read(MessageLog.Query query, Holder holder) {
        return grow(
                holder,
                maxBytes -> GrowingRead.ofPage(
                        log.read(query.within(query.limit(), maxBytes)),
                        page -> !page.hasMore()
                                || page.entries().size() == query.limit()
                                || (maxBytes >= query.maxBytes()
                                        && !page.entries().isEmpty())));
    }

    /** A page of each span. Cancelling the result ends the read. */
    public CompletableFuture<Held<List<List<Stored>>>> read(
            List<Span> spans, int limit, boolean oldest, Holder holder) {
        checkChannelCount(spans.size());
        spans.forEach(span -> ChannelName.check(span.channel()));
        return grow(holder, maxBytes -> new SpanReader(spans, limit, oldest, maxBytes).readAll());
    }

    private <T> CompletableFuture<Held<T>> grow(Holder holder, GrowingRead.Attempt<T> attempt) {
        CompletableFuture<Held<T>> result = GrowingRead.start(holder, FIRST_READ_BYTES, workers, attempt);
        CompletableFuture<Boolean> late = new CompletableFuture<Boolean>()
                .completeOnTimeout(true, LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS);
        var _ = late.thenRun(() -> result.completeExceptionally(
                new StoreException("the server has no room for this much history now; ask for less, or try again")));
        var _ = result.whenComplete((_, _) -> late.cancel(false));
        return result;
    }

    public CompletableFuture<Long> count(Span span) {
        ChannelName.check(span.channel());
        return log.count(span);
    }

    public CompletableFuture<Void> delete(Span span) {
        ChannelName.check(span.channel());
        return log.delete(span);
    }

    public static void checkChannelCount(int channels) {
        if (channels > MAX_CHANNELS) {
            throw new ModuleException("one call takes up to " + MAX_CHANNELS + " channels, not " + channels);
        }
    }

    private static Stored stored(Entry entry) {
        StoredMessage message = entry.message();
        return new Stored(
                entry.timetoken(),
                message.body(),
                Optional.ofNullable(message.meta()),
                Optional.ofNullable(message.publisher()));
    }

    /** Reads one span after another, so that too large an answer is refused before it is all in memory. */
    private final class SpanReader {
        private final List<Span> spans;
        private final int limit;
        private final boolean oldest;
        private final int maxBytes;
        private final List<List<Stored>> pages = new ArrayList<>();

        SpanReader(List<Span> spans, int limit, boolean oldest, int maxBytes) {
            this.spans = spans;
            this.limit = limit;
            this.oldest = oldest;
            this.maxBytes = maxBytes;
        }

        CompletableFuture<Optional<List<List<Stored>>>> readAll() {
            CompletableFuture<Integer> room = completedFuture(maxBytes);
            for (Span span : spans) {
                room = room.thenCompose(left -> left < 0 ? completedFuture(left) : read(span, left));
            }
            return room.thenApply(left -> {
                if (left < 0 && maxBytes >= MAX_READ_BYTES) {
                    throw new ModuleException("the messages come to more than " + Quantities.formatBytes(MAX_READ_BYTES)
                            + "; ask for fewer channels or messages");
                }
                return left < 0 ? Optional.empty() : Optional.of(pages);
            });
        }

        /** Gives the room that is left, which is negative if there was too little. */
        private CompletableFuture<Integer> read(Span span, int room) {
            return log.history(span, limit, oldest, Math.min(room, MessageLog.MAX_PAGE_BYTES))
                    .thenApply(page -> {
                        pages.add(page.entries().stream().map(History::stored).toList());
                        return page.hasMore() && room < MessageLog.MAX_PAGE_BYTES ? -1 : room - (int) page.weight();
                    });
        }
    }
}
