package dev.sluice.internal.http.admin;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** When the values or counters of one reply expire. */
record KeyExpiries(Map<String, Instant> byKey) {
    static CompletableFuture<KeyExpiries> of(
            List<String> keys, Function<String, CompletableFuture<Optional<Instant>>> lookUp) {
        Map<String, Instant> found = new ConcurrentHashMap<>();
        return CompletableFuture.allOf(keys.stream()
                        .map(key -> lookUp.apply(key).thenAccept(time -> time.ifPresent(at -> found.put(key, at))))
                        .toArray(CompletableFuture<?>[]::new))
                .thenApply(_ -> new KeyExpiries(found));
    }

    void writeField(JsonGenerator out, String key) throws IOException {
        out.writeStringField("expiresAt", Objects.toString(byKey.get(key), null));
    }
}
