package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.internal.store.Contents;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import io.vertx.redis.client.Response;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** Reads and writes every key as {@link Item}s, a page at a time. */
final class RedisContents implements Contents {
    private final RedisLink ordered;
    private final RedisLink bulk;

    RedisContents(RedisLink ordered, RedisLink bulk) {
        this.ordered = ordered;
        this.bulk = bulk;
    }

    @Override
    public boolean isEmpty() {
        return StoreException.await(bulk.maybe(Op.of("isEmpty"), Optional::isPresent));
    }

    @Override
    public void forEach(Consumer<Item> action) {
        each(
                "exportMessages",
                item -> new Item.Logged(RedisRecords.entry(item), RedisRecords.number(item.get(3))),
                action);
        each("exportGaps", item -> new Item.Gap(name(item), RedisRecords.timetoken(item.get(1))), action);
        each("exportValues", item -> new Item.Value(name(item), json(item), RedisRecords.number(item.get(2))), action);
        each(
                "exportCounters",
                item -> new Item.Counter(
                        name(item), Double.parseDouble(item.get(1).toString())),
                action);
        each("exportRows", RedisContents::row, action);
        each("exportJobs", item -> new Item.Waiting(RedisRecords.job(item), RedisRecords.number(item.get(4))), action);
        each("exportDeadLetters", item -> new Item.Buried(RedisRecords.deadLetter(item)), action);
        action.accept(StoreException.await(bulk.call(
                Op.of("exportClock"),
                clock -> new Item.Clock(RedisRecords.timetoken(clock.get(0)), RedisRecords.timetoken(clock.get(1))))));
    }

    private void each(String op, Function<Response, Item> reader, Consumer<Item> action) {
        for (Optional<Response> page = page(op, "");
                page.isPresent();
                page = page(op, page.get().get(0).toBytes())) {
            page.get().get(1).forEach(item -> action.accept(reader.apply(item)));
        }
    }

    private Optional<Response> page(String op, Object cursor) {
        return StoreException.await(bulk.maybe(Op.of(op, cursor), page -> page));
    }

    private static Item row(Response item) {
        String name = name(item);
        int divider = name.indexOf(RedisTable.DIVIDER);
        return new Item.Row(name.substring(0, divider), name.substring(divider + 1), json(item));
    }

    private static String name(Response item) {
        return item.get(0).toString(UTF_8);
    }

    private static Json json(Response item) {
        return Json.trusted(item.get(1).toBytes());
    }

    @Override
    public void add(List<Item> items) {
        StoreException.await(CompletableFuture.allOf(
                items.stream().map(item -> ordered.run(importing(item))).toArray(CompletableFuture<?>[]::new)));
    }

    private static Op importing(Item item) {
        return switch (item) {
            case Item.Logged(Entry(long timetoken, StoredMessage message), long expiresAt) ->
                Op.of(
                        "importMessage",
                        RedisRecords.timetoken(timetoken),
                        expiresAt,
                        RedisRecords.shelf(message),
                        message.channel(),
                        RedisRecords.of(message));
            case Item.Gap(String channel, long timetoken) ->
                Op.of("importGap", channel, RedisRecords.timetoken(timetoken));
            case Item.Value(String key, Json value, long expiresAt) -> Op.of("importValue", key, value, expiresAt);
            case Item.Counter(String key, double value) -> Op.of("importCounter", key, value);
            case Item.Row(String table, String key, Json value) ->
                Op.of("importRow", table + RedisTable.DIVIDER + key, value);
            case Item.Waiting(Jobs.Job job, long dueAt) ->
                Op.of("importJob", job.id(), job.task().function(), dueAt, job.failures(), RedisRecords.of(job.task()));
            case Item.Buried(Jobs.DeadLetter(Jobs.Job job, String error, Instant buriedAt)) ->
                Op.of(
                        "importJob",
                        job.id(),
                        job.task().function(),
                        buriedAt.toEpochMilli(),
                        job.failures(),
                        RedisRecords.of(job.task()),
                        error);
            case Item.Clock(long lastTimetoken, long forgottenUpTo) ->
                Op.of("importClock", RedisRecords.timetoken(lastTimetoken), RedisRecords.timetoken(forgottenUpTo));
        };
    }
}
