package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.port.Channels.Span;
import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.PageBuilder;
import io.vertx.redis.client.Response;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Reads go over the bulk link, so that a long one holds up no write. */
final class RedisLog implements MessageLog {
    private static final int MAX_STEP = 1001;
    private static final int TIMETOKEN_DIGITS = 19;

    private final RedisNode node;
    private final Replication replication;
    private final RedisLink ordered;
    private final RedisLink bulk;
    private volatile Consumer<List<Entry>> follower = _ -> {};
    private volatile Runnable onMiss = () -> {};

    RedisLog(RedisNode node, RedisLink ordered, RedisLink bulk, Replication replication) {
        this.node = node;
        this.replication = replication;
        this.ordered = ordered;
        this.bulk = bulk;
    }

    @Override
    public CompletableFuture<Page> read(Query query) {
        return replication.confirmed(() -> new Reading(query).start(), RedisLog::newest);
    }

    private static long newest(Page page) {
        return page.entries().stream().mapToLong(Entry::timetoken).max().orElse(0);
    }

    @Override
    public CompletableFuture<Long> mark() {
        return ordered.call(Op.chore("mark"), RedisRecords::timetoken);
    }

    @Override
    public CompletableFuture<Page> history(Span span, int limit, boolean oldest, int maxBytes) {
        Op op = Op.read(
                "history", span.channel(), first(span), last(span), limit, oldest ? "oldest" : "newest", maxBytes);
        Function<Response, Page> reader = items -> {
            PageBuilder page = new PageBuilder(limit, maxBytes);
            for (Response item : items) {
                if (isLeftOut(item)) {
                    page.cutShort();
                } else {
                    page.add(RedisRecords.entry(item));
                }
            }
            return page.toHistory(oldest);
        };
        return replication.confirmed(() -> bulk.repeat(op, reader), RedisLog::newest);
    }

    /** The script ends a page with an empty record in place of one that there was no room for. */
    private static boolean isLeftOut(Response item) {
        return item.get(2).toBuffer().length() == 0;
    }

    @Override
    public CompletableFuture<Long> count(Span span) {
        return bulk.repeat(Op.read("count", span.channel(), first(span), last(span)), RedisRecords::number);
    }

    @Override
    public CompletableFuture<Void> delete(Span span) {
        return mark().thenCompose(now -> bulk.repeat(
                        Op.write(
                                "delete",
                                span.channel(),
                                first(span),
                                RedisRecords.timetoken(Math.min(span.last(), now))),
                        node::noteSpace))
                .thenAccept(_ -> {});
    }

    @Override
    public CompletableFuture<List<Outline>> outline(long after) {
        return bulk.call(
                Op.read("outline", RedisRecords.timetoken(after)),
                items -> items.stream()
                        .map(item -> new Outline(
                                RedisRecords.timetoken(item.get(0)),
                                item.get(1).toString(UTF_8),
                                RedisRecords.flag(item.get(2)),
                                (int) RedisRecords.number(item.get(3))))
                        .toList());
    }

    @Override
    public CompletableFuture<Integer> evict(List<Outline> entries) {
        Object[] places = entries.stream()
                .map(entry -> RedisRecords.shelf(entry.inHistory())
                        + entry.channel()
                        + '\0'
                        + RedisRecords.timetoken(entry.timetoken()))
                .toArray();
        return bulk.call(Op.chore("evict", places), reply -> {
            node.noteSpace(reply.get(1));
            return (int) RedisRecords.number(reply.get(0));
        });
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

    void noteMiss() {
        onMiss.run();
    }

    void passOn(List<Entry> entries) {
        follower.accept(entries);
    }

    /** One read, in as many steps as it takes, so that none holds Redis up for long. */
    private final class Reading {
        private final CompletableFuture<Page> result = new CompletableFuture<>();

        private final Query query;
        private final String patterns;
        private final PageBuilder page;
        private long lostUpTo;

        Reading(Query query) {
            this.query = query;
            page = new PageBuilder(query.limit(), query.maxBytes());
            patterns = query.channels().patterns().stream()
                    .map(ChannelPattern::text)
                    .collect(Collectors.joining(","));
        }

        CompletableFuture<Page> start() {
            step(query);
            return result;
        }

        private void step(Query rest) {
            // A wildcard may bring entries that are not wanted after all, so small steps could be very many.
            long wanted = Math.max(page.entriesLeft() + 1L, rest.equals(query) ? 1 : 100);
            Op op = Op.read(
                    "read",
                    patterns,
                    query.historyOnly() ? "h" : "ht",
                    RedisRecords.timetoken(rest.after()),
                    RedisRecords.timetoken(rest.before()),
                    query.newestFirst() ? "newest" : "oldest",
                    Math.min(wanted, MAX_STEP),
                    RedisRecords.timetoken(query.after() == 0 ? 0 : Math.max(lostUpTo, query.after())),
                    page.bytesLeft());
            var _ = bulk.repeat(op, reply -> reply).thenAccept(this::take).whenComplete((_, failure) -> {
                if (failure != null) {
                    result.completeExceptionally(failure);
                }
            });
        }

        private void take(Response reply) {
            for (Response gap : reply.get(2)) {
                String channel = gap.toString(UTF_8).substring(TIMETOKEN_DIGITS);
                if (channel.isEmpty() || query.channels().contains(channel)) {
                    lostUpTo = Math.max(lostUpTo, Long.parseLong(gap.toString(UTF_8), 0, TIMETOKEN_DIGITS, 10));
                }
            }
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
                    step(query.past(RedisRecords.timetoken(
                            reply.get(0).get(reply.get(0).size() - 2).get(0))));
                    return;
                } else if (entry == null || !page.add(entry)) {
                    page.cutShort();
                    result.complete(page.toPage(lostUpTo));
                    return;
                }
            }
            Response resumeFrom = reply.get(1);
            if (resumeFrom == null) {
                result.complete(page.toPage(lostUpTo));
            } else if (!result.isDone()) {
                step(query.past(RedisRecords.timetoken(resumeFrom)));
            }
        }
    }
}
