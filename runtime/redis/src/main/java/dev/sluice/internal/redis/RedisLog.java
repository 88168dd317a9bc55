package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.port.Channels.Span;
import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.ArrayList;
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
    public CompletableFuture<List<Entry>> history(Span span, int limit, boolean oldest) {
        Op op = Op.of("history", span.channel(), first(span), last(span), limit, oldest ? "oldest" : "newest");
        return bulk.repeat(op, page -> {
            List<Entry> entries = page.stream().map(RedisRecords::entry).toList();
            return oldest ? entries : entries.reversed();
        });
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
        private final List<Entry> entries = new ArrayList<>();
        private long bytes;
        private boolean hasGap;

        Reading(Query query) {
            this.query = query;
            patterns = query.channels().patterns().stream()
                    .map(ChannelPattern::text)
                    .collect(Collectors.joining(","));
        }

        void stepFrom(long after) {
            // A wildcard may bring entries that are not wanted after all, so small steps could be very many.
            long wanted = Math.max(query.limit() + 1L - entries.size(), after == query.after() ? 1 : 100);
            Op op = Op.of(
                    "read",
                    patterns,
                    query.historyOnly() ? "h" : "ht",
                    RedisRecords.timetoken(after),
                    Math.min(wanted, MAX_STEP),
                    RedisRecords.timetoken(hasGap ? 0 : query.after()));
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
            for (Response item : reply.get(0)) {
                Entry entry = RedisRecords.entry(item);
                StoredMessage message = entry.message();
                if (!query.channels().contains(message.channel()) || (query.historyOnly() && !message.inHistory())) {
                    continue;
                } else if (entries.size() == query.limit() || bytes >= MAX_PAGE_BYTES) {
                    result.complete(new Page(entries, true, hasGap));
                    return;
                }
                entries.add(entry);
                bytes += message.body().bytes().length;
            }
            Response resumeAfter = reply.get(1);
            if (resumeAfter == null || bytes >= MAX_PAGE_BYTES) {
                result.complete(new Page(entries, resumeAfter != null, hasGap));
            } else {
                stepFrom(RedisRecords.timetoken(resumeAfter));
            }
        }
    }
}
