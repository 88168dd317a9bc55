package dev.sluice.internal.redis;

import static dev.sluice.internal.store.StoreException.await;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.StoreException;
import io.vertx.redis.client.Response;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Reads every key as {@link Item}s, a page at a time, as they were at one moment. snapshot.lua says how. */
final class RedisExport {
    private final RedisLink link;
    private final String id = UUID.randomUUID().toString();

    RedisExport(RedisLink link) {
        this.link = link;
    }

    void forEach(Consumer<Item> action) {
        if (!await(link.maybe(Op.chore("beginSnapshot", id), Optional::isPresent))) {
            throw new StoreException("another backup or export is under way; if it was interrupted, try again in 30 s");
        }
        Consumer<Response> items = page -> page.forEach(item -> action.accept(read(item)));
        try {
            List.of("messages", "gaps", "v", "c", "usedKeys", "r").forEach(part -> eachPage(part, "", items));
            eachPage(
                    "jobIds",
                    "",
                    ids -> eachPage(
                            "jobs",
                            ids.stream().map(Response::toString).sorted().collect(Collectors.joining()),
                            items));
            List.of("preserved", "clock").forEach(part -> eachPage(part, "", items));
        } finally {
            // Should this fail, the snapshot lapses.
            link.run(Op.chore("endSnapshot", id)).exceptionally(_ -> null).join();
        }
    }

    private void eachPage(String part, String start, Consumer<Response> action) {
        for (byte[] cursor = start.getBytes(UTF_8); cursor != null; ) {
            Response reply = await(link.maybe(Op.chore("export", id, part, cursor), page -> page))
                    .orElseThrow(() -> new StoreException(
                            "Redis lost the moment that was being read, or it was read too slowly; try again"));
            action.accept(reply.get(0));
            cursor = reply.get(1) == null ? null : reply.get(1).toBytes();
        }
    }

    private static Item read(Response item) {
        String kind = item.get(0).toString();
        return switch (kind) {
            case "m" -> new Item.Logged(RedisRecords.entry(item.get(1)), RedisRecords.number(item.get(2)));
            case "g" -> new Item.Gap(name(item), RedisRecords.timetoken(item.get(2)));
            case "v" -> new Item.Value(name(item), json(item), RedisRecords.number(item.get(3)));
            case "c" ->
                new Item.Counter(
                        name(item), Double.parseDouble(item.get(2).toString()), RedisRecords.number(item.get(3)));
            case "k" -> new Item.UsedKey(name(item), RedisRecords.timetoken(item.get(2)));
            case "r" -> {
                int divider = name(item).indexOf(RedisTable.DIVIDER);
                yield new Item.Row(name(item).substring(0, divider), name(item).substring(divider + 1), json(item));
            }
            case "j" -> RedisRecords.jobOrDeadLetter(item);
            case "t" -> new Item.Clock(RedisRecords.timetoken(item.get(1)), RedisRecords.timetoken(item.get(2)));
            default -> throw new IllegalStateException("the script gave an item of the kind " + kind);
        };
    }

    private static String name(Response item) {
        return item.get(1).toString(UTF_8);
    }

    private static Json json(Response item) {
        return Json.trusted(item.get(2).toBytes());
    }
}
