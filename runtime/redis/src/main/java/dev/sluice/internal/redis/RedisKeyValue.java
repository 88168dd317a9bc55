package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.api.port.KeyValue;
import dev.sluice.internal.store.Counters;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Reads go over the same link as writes, which is what keeps calls in order. */
final class RedisKeyValue implements KeyValue {
    private final RedisLink link;

    RedisKeyValue(RedisLink link) {
        this.link = link;
    }

    @Override
    public CompletableFuture<Optional<Json>> get(String key) {
        return link.maybe(Op.of("get", key), reply -> reply.map(value -> Json.trusted(value.toBytes())));
    }

    @Override
    public CompletableFuture<Void> set(String key, Json value, Duration timeToLive) {
        return link.run(Op.of("set", key, value, timeToLive.toMillis()));
    }

    @Override
    public CompletableFuture<Void> remove(String key) {
        return link.run(Op.of("remove", key));
    }

    @Override
    public CompletableFuture<List<String>> keys(String after, int limit) {
        return link.call(Op.of("keys", after, limit), RedisKeyValue::texts);
    }

    @Override
    public CompletableFuture<Double> counter(String key) {
        return link.call(Op.of("counter", key), RedisKeyValue::number);
    }

    @Override
    public CompletableFuture<Double> increment(String key, double step) {
        return Double.isFinite(step)
                ? link.maybe(Op.of("increment", key, step), sum -> number(sum.orElseThrow(Counters::overflow)))
                : CompletableFuture.failedFuture(Counters.overflow());
    }

    @Override
    public CompletableFuture<List<String>> counterKeys(String after, int limit) {
        return link.call(Op.of("counterKeys", after, limit), RedisKeyValue::texts);
    }

    private static double number(Response reply) {
        return Double.parseDouble(reply.toString());
    }

    private static List<String> texts(Response reply) {
        return reply.stream().map(key -> key.toString(UTF_8)).toList();
    }
}
