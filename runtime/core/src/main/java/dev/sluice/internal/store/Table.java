package dev.sluice.internal.store;

import dev.sluice.api.Json;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A durable map for the server's own records, shared by every node on the backend. Each call is atomic, calls take
 * effect in the order they were made, and nothing expires.
 */
public interface Table {
    record Row(String key, Json value) {}

    CompletableFuture<Optional<Json>> get(String key);

    /** Gives the value that was there before. */
    CompletableFuture<Optional<Json>> put(String key, Json value);

    /** Gives the value that was there before. */
    CompletableFuture<Optional<Json>> remove(String key);

    /** Writes only if the key holds exactly {@code expected}, and says whether it did. Null stands for no value. */
    CompletableFuture<Boolean> compareAndSet(String key, @Nullable Json expected, @Nullable Json value);

    /** Up to {@code limit} rows whose keys begin with {@code prefix} and come after {@code after}, in code point order. */
    CompletableFuture<List<Row>> list(String prefix, String after, int limit);

    /**
     * Tells {@code watcher} the key of each row that changes from now on, on any node, once the change is committed.
     * For a change made on this node, that is before its result completes. The watcher must neither block nor throw.
     */
    void watch(Consumer<String> watcher);

    /**
     * For whoever keeps a copy of rows, as {@link TableMirror} does.
     * When notices may have been missed, or a call has failed, {@code refresh} is run
     * until its result succeeds. A table that only this process changes never needs that. It must not block.
     */
    default void whenOutOfDate(Supplier<CompletableFuture<?>> refresh) {}
}
