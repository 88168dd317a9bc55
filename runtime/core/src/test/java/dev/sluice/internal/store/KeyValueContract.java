package dev.sluice.internal.store;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Json;
import dev.sluice.api.port.KeyValue;
import dev.sluice.testing.TestClock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What every key-value store does. */
public abstract class KeyValueContract {
    protected final TestClock clock = new TestClock();

    /** An empty store on {@link #clock}; the same one throughout a test. */
    protected abstract ValueStore keyValue();

    @Test
    void callsThatAreNotAwaitedAgreeWithAModel() {
        record Held(Json value, Instant expiry) {}
        Random random = new Random(1);
        Map<String, Held> values = new HashMap<>();
        Map<String, Double> counters = new HashMap<>();
        for (int round = 0; round < 40; round++) {
            List<CompletableFuture<?>> actual = new ArrayList<>();
            List<Object> expected = new ArrayList<>();
            for (int call = 0; call < 50; call++) {
                String key = "key'%_" + random.nextInt(6);
                switch (random.nextInt(6)) {
                    case 0 -> {
                        Duration life = Duration.ofMinutes(1 + random.nextInt(3));
                        values.put(
                                key,
                                new Held(
                                        Json.parse("[" + call + "]"),
                                        clock.instant().plus(life)));
                        actual.add(keyValue().set(key, values.get(key).value(), life));
                        expected.add(null);
                    }
                    case 1 -> {
                        values.remove(key);
                        actual.add(keyValue().remove(key));
                        expected.add(null);
                    }
                    case 2 -> {
                        double step = random.nextInt(-20, 20) / 10.0;
                        actual.add(keyValue().increment(key, step));
                        expected.add(counters.merge(key, step, Double::sum));
                    }
                    case 3 -> {
                        actual.add(keyValue().counter(key));
                        expected.add(counters.getOrDefault(key, 0.0));
                    }
                    default -> {
                        actual.add(keyValue().get(key));
                        expected.add(Optional.ofNullable(values.get(key)).map(Held::value));
                    }
                }
            }
            assertThat(actual.stream().<Object>map(result -> await(result)).toList())
                    .isEqualTo(expected);
            clock.advance(Duration.ofSeconds(30L * random.nextInt(4)));
            values.values().removeIf(held -> !held.expiry().isAfter(clock.instant()));
            assertThat(await(keyValue().keys("", 100)))
                    .isEqualTo(values.keySet().stream().sorted().toList());
        }
    }

    @Test
    void keysArePagedInCodePointOrder() {
        List<String> keys = List.of("A", "a", "a\0b", "ab", "é", "\uFFFD", "😀");
        for (String key : keys.reversed()) {
            await(keyValue().set(key, Json.parse("1"), Duration.ofDays(1)));
            await(keyValue().increment(key, 1));
        }
        assertThat(await(keyValue().keys("", 100))).isEqualTo(keys);
        assertThat(await(keyValue().keys("a", 2))).isEqualTo(keys.subList(2, 4));
        assertThat(await(keyValue().counterKeys("ab", 100))).isEqualTo(keys.subList(4, 7));
    }

    @Test
    void valuesAndCountersSayWhenTheyExpire() {
        Instant now = clock.instant();
        await(keyValue().set("k", Json.parse("1"), Duration.ofMinutes(1)));
        await(keyValue().increment("k", 1, Duration.ofMinutes(2)));
        await(keyValue().increment("lasting", 1));

        assertThat(await(keyValue().expiry("k"))).hasValue(now.plusSeconds(60));
        assertThat(await(keyValue().counterExpiry("k"))).hasValue(now.plusSeconds(120));
        assertThat(await(keyValue().counterExpiry("lasting"))).isEmpty();
        assertThat(await(keyValue().expiry("lasting"))).isEmpty();
        clock.advance(Duration.ofMinutes(2));
        assertThat(await(keyValue().expiry("k"))).isEmpty();
        assertThat(await(keyValue().counterExpiry("k"))).isEmpty();
    }

    @Test
    void stepsFromManyThreadsAreAtomic() {
        KeyValue store = keyValue();
        List<CompletableFuture<Double>> steps = IntStream.range(0, 2000)
                .parallel()
                .mapToObj(_ -> store.increment("n", 1))
                .toList();
        assertThat(steps.stream().map(step -> await(step)).distinct()).hasSize(2000);
        assertThat(await(store.counter("n"))).isEqualTo(2000);
    }

    @Test
    void anOverflowFailsAlone() {
        var _ = keyValue().increment("n", Double.MAX_VALUE);
        CompletableFuture<Double> overflow = keyValue().increment("n", Double.MAX_VALUE);
        assertThat(await(keyValue().counter("n"))).isEqualTo(Double.MAX_VALUE);
        assertThatThrownBy(() -> await(overflow)).hasMessageContaining("overflow");
    }
}
