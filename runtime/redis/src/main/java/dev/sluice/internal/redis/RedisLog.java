package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.port.Channels.Span;
import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.PageBuilder;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Timetokens are issued by the script, so their order is the order of the stream, whichever node asked. */
final class RedisLog implements MessageLog {
    private static final int MAX_STEP = 1001;

    private final RedisLink ordered;
    private final RedisLink bulk;
    private volatile Consumer<List<Entry>> follower = _ -> {};
    private volatile Runnable onMiss = () -> {};

    RedisLog(RedisLink ordered, RedisLink bulk) {
        this.ordered = ordered;
        this.bulk = bulk;
    }

    @Override
    public CompletableFuture<Long> append(StoredMessage message, Duration retention) {
        return ordered.call(
                Op.of(
                        "append",
                        retention.toMillis(),
                        RedisRecords.shelf(message),
                        message.channel(),
                        RedisRecords.of(message)),
                RedisRecords::timetoken);
    }

    @Override
    public CompletableFuture<Page> read(Query query) {
        Reading reading = new Reading(query);
        reading.stepFrom(query.after());
        return reading.result;
    }

    @Override
    public CompletableFuture<Long> mark() {
        return ordered.call(Op.of("mark"), RedisRecords::timetoken);
    }

    @Override
    public CompletableFuture<Page> history(Span span, int limit, boolean oldest, int maxBytes) {
        Op op = Op.of(
                "history", span.channel(), first(span), last(span), limit, oldest ? "oldest" : "newest", maxBytes);
        return bulk.repeat(op, items -> {
            PageBuilder page = new PageBuilder(limit, maxBytes);
            for (Response item : items) {
                if (isLeftOut(item)) {
                    page.cutShort();
                } else {
                    page.add(RedisRecords.entry(item));
                }
            }
            return page.toHistory(oldest);
        });
    }

    /** The script ends a page with an empty record in place of one that there was no room for. */
    private static boolean isLeftOut(Response item) {
        return item.get(2).toBuffer().length() == 0;
    }

    @Override
    public CompletableFuture<Long> count(Span span) {
        return bulk.repeat(Op.of("count", span.channel(), first(span), last(span)), RedisRecords::number);
    }

    @Override
    public CompletableFuture<Void> delete(Span span) {
        return mark().thenCompose(now -> bulk.repeat(
                        Op.of(
                                "delete",
                                span.channel(),
                                first(span),
                                RedisRecords.timetoken(Math.min(span.last(), now))),
                        done -> done))
                .thenAccept(_ -> {});
    }

    private static String first(Span span) {
        return RedisRecords.timetoken(span.first());
    }

    private static String last(Span span) {
        return RedisRecords.timetoken(span.last());
    }

    @Override
    public void follow(Consumer<List<Entry>> follower) {
        this.follower = follower;
    }

    @Override
    public void whenFollowerMisses(Runnable action) {
        onMiss = action;
    }

    /** This one blocks. */
    void checkForMisses(long cursor) {
        if (StoreException.await(bulk.repeat(Op.of("anyGap", RedisRecords.timetoken(cursor)), RedisRecords::number))
                == 1) {
            onMiss.run();
        }
    }

    void passOn(List<Entry> entries) {
        follower.accept(entries);
    }

    /** One read, in as many steps as it takes, so that none holds Redis up for long. */
    private final class Reading {
        final CompletableFuture<Page> result = new CompletableFuture<>();

        private final Query query;
        private final String patterns;
        private final PageBuilder page;
        private boolean hasGap;

        Reading(Query query) {
            this.query = query;
            page = new PageBuilder(query.limit(), query.maxBytes());
            patterns = query.channels().patterns().stream()
                    .map(ChannelPattern::text)
                    .collect(Collectors.joining(","));
        }

        void stepFrom(long after) {
            // A wildcard may bring entries that are not wanted after all, so small steps could be very many.
            long wanted = Math.max(page.entriesLeft() + 1L, after == query.after() ? 1 : 100);
            Op op = Op.of(
                    "read",
                    patterns,
                    query.historyOnly() ? "h" : "ht",
                    RedisRecords.timetoken(after),
                    Math.min(wanted, MAX_STEP),
                    RedisRecords.timetoken(hasGap ? 0 : query.after()),
                    page.bytesLeft());
            var _ = bulk.repeat(op, reply -> reply).thenAccept(this::take).whenComplete((_, failure) -> {
                if (failure != null) {
                    result.completeExceptionally(failure);
                }
            });
        }

        private void take(Response reply) {
            hasGap |= reply.get(2).stream()
                    .map(channel -> channel.toString(UTF_8))
                    .anyMatch(channel -> channel.isEmpty() || query.channels().contains(channel));
            boolean skippedAny = false;
            for (Response item : reply.get(0)) {
                Entry entry = isLeftOut(item) ? null : RedisRecords.entry(item);
                if (!query.channels().contains(item.get(1).toString(UTF_8))
                        || (entry != null
                                && query.historyOnly()
                                && !entry.message().inHistory())) {
                    skippedAny = true;
                } else if (entry == null && skippedAny) {
                    // What was not wanted has used up its room.
                    stepFrom(RedisRecords.timetoken(
                            reply.get(0).get(reply.get(0).size() - 2).get(0)));
                    return;
                } else if (entry == null || !page.add(entry)) {
                    page.cutShort();
                    result.complete(page.toPage(hasGap));
                    return;
                }
            }
            Response resumeAfter = reply.get(1);
            if (resumeAfter == null) {
                result.complete(page.toPage(hasGap));
            } else {
                stepFrom(RedisRecords.timetoken(resumeAfter));
            }
        }
    }
}
