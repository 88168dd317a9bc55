package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.api.port.State;
import dev.sluice.internal.store.Counters;
import dev.sluice.internal.store.ValueStore;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Reads go over the same link as writes, which is what keeps calls in order. */
final class RedisKeyValue implements ValueStore {
    private final RedisLink link;

    RedisKeyValue(RedisLink link) {
        this.link = link;
    }

    @Override
    public CompletableFuture<Optional<Json>> get(String key) {
        return link.maybe(Op.read("get", key), reply -> reply.map(value -> Json.trusted(value.toBytes())));
    }

    @Override
    public CompletableFuture<Void> set(String key, Json value, Duration timeToLive) {
        return link.run(Op.write("set", key, value, timeToLive.toMillis()));
    }

    @Override
    public CompletableFuture<Void> remove(String key) {
        return link.run(Op.write("set", key, "", 0));
    }

    @Override
    public CompletableFuture<Boolean> setIfAbsent(String key, Json value, Duration timeToLive) {
        return link.maybe(Op.write("setIfAbsent", key, value, timeToLive.toMillis()), Optional::isPresent);
    }

    @Override
    public CompletableFuture<Boolean> compareAndSet(
            String key, @Nullable Json expected, @Nullable Json value, Duration timeToLive) {
        return link.maybe(
                Op.write(
                        "update",
                        key,
                        expected == null ? "" : expected,
                        value == null ? "" : value,
                        timeToLive.toMillis()),
                Optional::isPresent);
    }

    @Override
    public CompletableFuture<State.Listing> list(String prefix, String after, int limit) {
        return link.call(
                range("list", prefix, after, limit),
                reply -> new State.Listing(
                        reply.get(0).stream()
                                .map(entry -> new State.Entry(
                                        entry.get(0).toString(UTF_8),
                                        Json.trusted(entry.get(1).toBytes())))
                                .toList(),
                        RedisRecords.flag(reply.get(1))));
    }

    @Override
    public CompletableFuture<List<String>> keys(String prefix, String after, int limit) {
        return link.call(range("keys", prefix, after, limit), RedisKeyValue::texts);
    }

    @Override
    public CompletableFuture<Double> counter(String key) {
        return link.call(Op.read("counter", key), RedisKeyValue::number);
    }

    @Override
    public CompletableFuture<Double> increment(String key, double step, @Nullable Duration timeToLive) {
        return Double.isFinite(step)
                ? link.maybe(
                        Op.write("increment", key, step, timeToLive == null ? "" : timeToLive.toMillis()),
                        sum -> number(sum.orElseThrow(Counters::overflow)))
                : CompletableFuture.failedFuture(Counters.overflow());
    }

    @Override
    public CompletableFuture<Void> removeCounter(String key) {
        return link.run(Op.write("removeCounter", key));
    }

    @Override
    public CompletableFuture<List<String>> counterKeys(String prefix, String after, int limit) {
        return link.call(range("counterKeys", prefix, after, limit), RedisKeyValue::texts);
    }

    @Override
    public CompletableFuture<Optional<Instant>> expiry(String key) {
        return link.maybe(Op.read("expiry", key), RedisKeyValue::time);
    }

    @Override
    public CompletableFuture<Optional<Instant>> counterExpiry(String key) {
        return link.maybe(Op.read("counterExpiry", key), RedisKeyValue::time);
    }

    private static Optional<Instant> time(Optional<Response> reply) {
        return reply.map(millis -> Instant.ofEpochMilli(RedisRecords.number(millis)));
    }

    private static Op range(String op, String prefix, String after, int limit) {
        return Op.read(op, RedisRecords.lowerBound(prefix, after), prefix, limit);
    }

    private static double number(Response reply) {
        return Double.parseDouble(reply.toString());
    }

    private static List<String> texts(Response reply) {
        return reply.stream().map(key -> key.toString(UTF_8)).toList();
    }
}
