package dev.sluice.internal.redis;

import dev.sluice.api.Json;
import dev.sluice.internal.store.Contents;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.internal.store.Window;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Reads and writes every key as {@link Item}s. */
record RedisContents(RedisLink ordered, RedisLink bulk) implements Contents {
    @Override
    public boolean isEmpty() {
        return StoreException.await(bulk.maybe(Op.read("isEmpty"), Optional::isPresent));
    }

    @Override
    public void forEach(Consumer<Item> action) {
        new RedisExport(bulk).forEach(action);
    }

    @Override
    public void add(List<Item> items) {
        StoreException.await(CompletableFuture.allOf(items.stream()
                .map(item -> ordered.run(Op.write("import", argumentsOf(item).toArray())))
                .toArray(CompletableFuture<?>[]::new)));
    }

    private static List<?> argumentsOf(Item item) {
        return switch (item) {
            case Item.Logged(Entry(long timetoken, StoredMessage message), long expiresAt) ->
                List.of(
                        "m",
                        RedisRecords.timetoken(timetoken),
                        expiresAt,
                        RedisRecords.shelf(message.inHistory()),
                        message.channel(),
                        RedisRecords.of(message));
            case Item.Gap(String channel, long timetoken) -> List.of("g", channel, RedisRecords.timetoken(timetoken));
            // To the script, 0 would mean never.
            case Item.Value(String key, Json value, long expiresAt) -> List.of("v", key, value, Math.max(1, expiresAt));
            case Item.Counter(String key, double value, long expiresAt) -> List.of("c", key, value, expiresAt);
            case Item.UsedKey(String key, long timetoken) -> List.of("k", key, RedisRecords.timetoken(timetoken));
            case Item.Row(String table, String key, Json value) ->
                List.of("r", table + RedisTable.DIVIDER + key, value);
            case Item.Waiting(Jobs.Job job, long dueAt) -> argumentsOf(job, dueAt, "");
            case Item.Buried(Jobs.DeadLetter(Jobs.Job job, String error, Instant buriedAt)) ->
                argumentsOf(job, buriedAt.toEpochMilli(), "!" + error);
            case Item.Clock(long lastTimetoken, long forgottenUpTo) ->
                List.of("t", RedisRecords.timetoken(lastTimetoken), RedisRecords.timetoken(forgottenUpTo));
        };
    }

    private static List<?> argumentsOf(Jobs.Job job, long dueAt, String reason) {
        Jobs.Task task = job.task();
        Window window = job.window();
        List<Object> arguments = new ArrayList<>(List.of(
                "j",
                job.id(),
                task.function(),
                dueAt,
                job.failures(),
                RedisRecords.of(task, window != null),
                reason,
                RedisRecords.timetoken(job.timetoken()),
                task.lane()));
        if (window != null) {
            Collections.addAll(
                    arguments,
                    window.start(),
                    window.end(),
                    window.part(),
                    window.last() ? 1 : 0,
                    window.count(),
                    Window.pieceOf(task.message()));
        }
        return arguments;
    }
}
