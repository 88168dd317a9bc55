package dev.sluice.internal.store.memory;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.State;
import dev.sluice.internal.store.Counters;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.ValueStore;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Values and counters that last as long as the process. */
final class MemoryKeyValue implements ValueStore {
    private static final long NEVER = Long.MAX_VALUE;

    private record Expiring<T>(T value, long expiresAt) {}

    private final InstantSource clock;
    private final Shelf<Json> values = new Shelf<>();
    private final Shelf<Double> counters = new Shelf<>();

    MemoryKeyValue(InstantSource clock) {
        this.clock = clock;
    }

    @Override
    public synchronized CompletableFuture<Optional<Json>> get(String key) {
        return completedFuture(values.find(key).map(Expiring::value));
    }

    @Override
    public synchronized CompletableFuture<Void> set(String key, Json value, Duration timeToLive) {
        values.put(key, new Expiring<>(value, clock.millis() + timeToLive.toMillis()));
        return CompletableFuture.allOf();
    }

    @Override
    public CompletableFuture<Boolean> setIfAbsent(String key, Json value, Duration timeToLive) {
        return compareAndSet(key, null, value, timeToLive);
    }

    @Override
    public synchronized CompletableFuture<Boolean> compareAndSet(
            String key, @Nullable Json expected, @Nullable Json value, Duration timeToLive) {
        if (!values.find(key).map(Expiring::value).equals(Optional.ofNullable(expected))) {
            return completedFuture(false);
        }
        return (value == null ? remove(key) : set(key, value, timeToLive)).thenApply(_ -> true);
    }

    @Override
    public synchronized CompletableFuture<Void> remove(String key) {
        values.byKey.remove(key);
        return CompletableFuture.allOf();
    }

    @Override
    public synchronized CompletableFuture<State.Listing> list(String prefix, String after, int limit) {
        List<State.Entry> entries = new ArrayList<>();
        long bytes = 0;
        for (String key : values.keys(prefix, after, limit + 1)) {
            if (entries.size() == limit || bytes >= MessageLog.MAX_PAGE_BYTES) {
                return completedFuture(new State.Listing(entries, true));
            }
            entries.add(new State.Entry(
                    key, Objects.requireNonNull(values.byKey.get(key)).value()));
            bytes += entries.getLast().value().bytes().length;
        }
        return completedFuture(new State.Listing(entries, false));
    }

    @Override
    public synchronized CompletableFuture<List<String>> keys(String prefix, String after, int limit) {
        return completedFuture(values.keys(prefix, after, limit));
    }

    @Override
    public synchronized CompletableFuture<Double> counter(String key) {
        return completedFuture(counters.find(key).map(Expiring::value).orElse(0.0));
    }

    @Override
    public synchronized CompletableFuture<Double> increment(String key, double step, @Nullable Duration timeToLive) {
        Expiring<Double> old = counters.find(key)
                .orElseGet(
                        () -> new Expiring<>(0.0, timeToLive == null ? NEVER : clock.millis() + timeToLive.toMillis()));
        try {
            double sum = Counters.add(old.value(), step);
            counters.put(key, new Expiring<>(sum, old.expiresAt()));
            return completedFuture(sum);
        } catch (ModuleException overflow) {
            return failedFuture(overflow);
        }
    }

    @Override
    public synchronized CompletableFuture<Void> removeCounter(String key) {
        counters.byKey.remove(key);
        return CompletableFuture.allOf();
    }

    @Override
    public synchronized CompletableFuture<List<String>> counterKeys(String prefix, String after, int limit) {
        return completedFuture(counters.keys(prefix, after, limit));
    }

    @Override
    public synchronized CompletableFuture<Optional<Instant>> expiry(String key) {
        return completedFuture(values.expiry(key));
    }

    @Override
    public synchronized CompletableFuture<Optional<Instant>> counterExpiry(String key) {
        return completedFuture(counters.expiry(key));
    }

    static int compareCodePoints(String a, String b) {
        for (int i = 0; i < Math.min(a.length(), b.length()); i++) {
            if (a.charAt(i) != b.charAt(i)) {
                return Integer.compare(a.codePointAt(i), b.codePointAt(i));
            }
        }
        return Integer.compare(a.length(), b.length());
    }

    /** Things that expire, in order of their keys. */
    private final class Shelf<T> {
        final NavigableMap<String, Expiring<T>> byKey = new TreeMap<>(MemoryKeyValue::compareCodePoints);
        private int sweepAtSize = 1024;

        Optional<Expiring<T>> find(String key) {
            return Optional.ofNullable(byKey.get(key)).filter(this::isLive);
        }

        Optional<Instant> expiry(String key) {
            return find(key)
                    .map(Expiring::expiresAt)
                    .filter(time -> time != NEVER)
                    .map(Instant::ofEpochMilli);
        }

        void put(String key, Expiring<T> value) {
            byKey.put(key, value);
            if (byKey.size() >= sweepAtSize) {
                byKey.values().removeIf(each -> !isLive(each));
                sweepAtSize = Math.max(sweepAtSize, byKey.size() * 2);
            }
        }

        List<String> keys(String prefix, String after, int limit) {
            boolean startsAtPrefix = compareCodePoints(prefix, after) > 0;
            return byKey.tailMap(startsAtPrefix ? prefix : after, startsAtPrefix).entrySet().stream()
                    .takeWhile(entry -> entry.getKey().startsWith(prefix))
                    .filter(entry -> isLive(entry.getValue()))
                    .limit(limit)
                    .map(Map.Entry::getKey)
                    .toList();
        }

        private boolean isLive(Expiring<T> each) {
            return each.expiresAt() > clock.millis();
        }
    }
}
