package dev.sluice.internal.store.memory;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.KeyValue;
import dev.sluice.internal.store.Counters;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/** Values and counters that last as long as the process. */
public final class MemoryKeyValue implements KeyValue {
    private record Stored(Json value, long expiresAt) {}

    private final InstantSource clock;
    private final NavigableMap<String, Stored> values = new TreeMap<>(MemoryKeyValue::compareCodePoints);
    private final NavigableMap<String, Double> counters = new TreeMap<>(MemoryKeyValue::compareCodePoints);
    private int sweepAtSize = 1024;

    public MemoryKeyValue(InstantSource clock) {
        this.clock = clock;
    }

    @Override
    public synchronized CompletableFuture<Optional<Json>> get(String key) {
        return completedFuture(
                Optional.ofNullable(values.get(key)).filter(this::isLive).map(Stored::value));
    }

    @Override
    public synchronized CompletableFuture<Void> set(String key, Json value, Duration timeToLive) {
        values.put(key, new Stored(value, clock.millis() + timeToLive.toMillis()));
        if (values.size() >= sweepAtSize) {
            values.values().removeIf(stored -> !isLive(stored));
            sweepAtSize = Math.max(sweepAtSize, values.size() * 2);
        }
        return completedFuture(null);
    }

    @Override
    public synchronized CompletableFuture<Void> remove(String key) {
        values.remove(key);
        return completedFuture(null);
    }

    @Override
    public synchronized CompletableFuture<List<String>> keys(String after, int limit) {
        return completedFuture(values.tailMap(after, false).entrySet().stream()
                .filter(entry -> isLive(entry.getValue()))
                .limit(limit)
                .map(Map.Entry::getKey)
                .toList());
    }

    @Override
    public synchronized CompletableFuture<Double> counter(String key) {
        return completedFuture(counters.getOrDefault(key, 0.0));
    }

    @Override
    public synchronized CompletableFuture<Double> increment(String key, double step) {
        try {
            double sum = Counters.add(counters.getOrDefault(key, 0.0), step);
            counters.put(key, sum);
            return completedFuture(sum);
        } catch (ModuleException overflow) {
            return CompletableFuture.failedFuture(overflow);
        }
    }

    @Override
    public synchronized CompletableFuture<List<String>> counterKeys(String after, int limit) {
        return completedFuture(
                counters.tailMap(after, false).keySet().stream().limit(limit).toList());
    }

    private boolean isLive(Stored stored) {
        return stored.expiresAt() > clock.millis();
    }

    static int compareCodePoints(String a, String b) {
        for (int i = 0; i < Math.min(a.length(), b.length()); i++) {
            if (a.charAt(i) != b.charAt(i)) {
                return Integer.compare(a.codePointAt(i), b.codePointAt(i));
            }
        }
        return Integer.compare(a.length(), b.length());
    }
}
