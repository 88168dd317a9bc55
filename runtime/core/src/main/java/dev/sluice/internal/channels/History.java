package dev.sluice.internal.channels;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Channels.Span;
import dev.sluice.api.port.Channels.Stored;
import dev.sluice.internal.names.ChannelName;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.internal.text.Quantities;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** The stored messages of named channels, within limits that hold for clients and functions alike. */
public final class History {
    private static final int MAX_CHANNELS = 500;
    private static final int MAX_READ_BYTES = 16 << 20;

    private final MessageLog log;

    public History(MessageLog log) {
        this.log = log;
    }

    /** Reads one span after another, so that too large an answer is refused before it is all in memory. */
    public CompletableFuture<List<List<Stored>>> read(List<Span> spans, int limit, boolean oldest) {
        checkChannelCount(spans.size());
        spans.forEach(span -> ChannelName.check(span.channel()));
        List<List<Stored>> pages = new ArrayList<>();
        AtomicLong bytes = new AtomicLong();
        CompletableFuture<?> reading = completedFuture(pages);
        for (Span span : spans) {
            reading = reading.thenCompose(_ -> log.history(span, limit, oldest)).thenAccept(entries -> {
                if (bytes.addAndGet(entries.stream()
                                .mapToLong(entry -> entry.message().sizeInBytes())
                                .sum())
                        > MAX_READ_BYTES) {
                    throw new ModuleException("the messages come to more than " + Quantities.formatBytes(MAX_READ_BYTES)
                            + "; ask for fewer channels or messages");
                }
                pages.add(entries.stream().map(History::stored).toList());
            });
        }
        return reading.thenApply(_ -> pages);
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
}
