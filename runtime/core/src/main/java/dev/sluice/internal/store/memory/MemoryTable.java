package dev.sluice.internal.store.memory;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.Json;
import dev.sluice.internal.store.Table;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A table that lasts as long as the process. */
public final class MemoryTable implements Table {
    private final NavigableMap<String, Json> rows = new ConcurrentSkipListMap<>(MemoryKeyValue::compareCodePoints);
    private final List<Consumer<String>> watchers = new CopyOnWriteArrayList<>();

    @Override
    public CompletableFuture<Optional<Json>> get(String key) {
        return completedFuture(Optional.ofNullable(rows.get(key)));
    }

    @Override
    public CompletableFuture<Optional<Json>> put(String key, Json value) {
        return completedFuture(Optional.ofNullable(write(key, value)));
    }

    @Override
    public CompletableFuture<Optional<Json>> remove(String key) {
        return completedFuture(Optional.ofNullable(write(key, null)));
    }

    @Override
    public synchronized CompletableFuture<Boolean> compareAndSet(
            String key, @Nullable Json expected, @Nullable Json value) {
        boolean matches = Objects.equals(rows.get(key), expected);
        if (matches) {
            write(key, value);
        }
        return completedFuture(matches);
    }

    private synchronized @Nullable Json write(String key, @Nullable Json value) {
        Json previous = value == null ? rows.remove(key) : rows.put(key, value);
        if (previous != null || value != null) {
            watchers.forEach(watcher -> watcher.accept(key));
        }
        return previous;
    }

    @Override
    public CompletableFuture<List<Row>> list(String prefix, String after, int limit) {
        return completedFuture(rows.tailMap(after, false).entrySet().stream()
                .filter(row -> row.getKey().startsWith(prefix))
                .limit(limit)
                .map(row -> new Row(row.getKey(), row.getValue()))
                .toList());
    }

    @Override
    public void watch(Consumer<String> watcher) {
        watchers.add(watcher);
    }
}
