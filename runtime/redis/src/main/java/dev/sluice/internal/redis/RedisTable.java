package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.internal.store.Table;
import io.vertx.redis.client.Response;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The rows whose names begin with one table's. Watchers hear of this node's changes here, and of others' by the follower. */
final class RedisTable implements Table {
    /** Between a table's name and a key. */
    static final char DIVIDER = '\0';

    private final RedisLink link;
    private final String prefix;
    private final List<Consumer<String>> watchers = new CopyOnWriteArrayList<>();
    private final List<Supplier<CompletableFuture<?>>> refreshers = new CopyOnWriteArrayList<>();
    private final AtomicBoolean outOfDate = new AtomicBoolean();
    private final AtomicBoolean refreshing = new AtomicBoolean();

    RedisTable(RedisLink link, String name) {
        this.link = link;
        this.prefix = name + DIVIDER;
    }

    @Override
    public CompletableFuture<Optional<Json>> get(String key) {
        return call(Op.read("row", prefix + key), RedisTable::value);
    }

    @Override
    public CompletableFuture<Optional<Json>> put(String key, Json value) {
        return swap(key, value);
    }

    @Override
    public CompletableFuture<Optional<Json>> remove(String key) {
        return swap(key, null);
    }

    private CompletableFuture<Optional<Json>> swap(String key, @Nullable Json value) {
        return call(Op.write("swap", prefix + key, orNothing(value)), previous -> {
            if (previous.isPresent() || value != null) {
                notice(key);
            }
            return value(previous);
        });
    }

    @Override
    public CompletableFuture<Boolean> compareAndSet(String key, @Nullable Json expected, @Nullable Json value) {
        return call(Op.write("compareAndSet", prefix + key, orNothing(expected), orNothing(value)), won -> {
            if (won.isPresent() && (expected != null || value != null)) {
                notice(key);
            }
            return won.isPresent();
        });
    }

    @Override
    public CompletableFuture<List<Row>> list(String keyPrefix, String after, int limit) {
        String low = RedisRecords.lowerBound(prefix + keyPrefix, prefix + after);
        return call(
                Op.read("rows", low, prefix + keyPrefix, limit),
                rows -> rows.orElseThrow().stream()
                        .map(row -> new Row(
                                row.get(0).toString(UTF_8).substring(prefix.length()),
                                Json.trusted(row.get(1).toBytes())))
                        .toList());
    }

    @Override
    public void watch(Consumer<String> watcher) {
        watchers.add(watcher);
    }

    @Override
    public void whenOutOfDate(Supplier<CompletableFuture<?>> refresh) {
        refreshers.add(refresh);
    }

    void notice(String key) {
        watchers.forEach(watcher -> watcher.accept(key));
    }

    void markOutOfDate() {
        outOfDate.set(true);
    }

    void refreshIfOutOfDate() {
        if (outOfDate.get() && refreshing.compareAndSet(false, true)) {
            outOfDate.set(false);
            var _ = CompletableFuture.allOf(
                            refreshers.stream().map(Supplier::get).toArray(CompletableFuture<?>[]::new))
                    .whenComplete((_, failure) -> {
                        if (failure != null) {
                            markOutOfDate();
                        }
                        refreshing.set(false);
                    });
        }
    }

    /** A read that fails may have been a watcher's, and a write that fails may have been made even so. */
    private <T> CompletableFuture<T> call(Op op, Function<Optional<Response>, T> reader) {
        return link.maybe(op, reader).whenComplete((_, failure) -> {
            if (failure != null) {
                markOutOfDate();
            }
        });
    }

    private static Object orNothing(@Nullable Json value) {
        return value == null ? "" : value;
    }

    private static Optional<Json> value(Optional<Response> reply) {
        return reply.map(value -> Json.trusted(value.toBytes()));
    }
}
