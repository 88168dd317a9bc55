package dev.sluice.internal.replay;

import dev.sluice.api.Json;
import dev.sluice.internal.text.Quantities;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What one side made of a message, or of a moment when something was due. Any thread may add to it until the event has ended. */
final class Observation {
    enum Ending {
        PASSED,
        ABORTED,
        /** By a schema. */
        REFUSED,
        FAILED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** What an event added to a counter, and what that then held. */
    private record Count(BigDecimal added, double value, Map<String, String> terms) {}

    /** What the keys that it touched held before, for a test's {@code given}. */
    final Map<String, Optional<Json>> valuesFound = new LinkedHashMap<>();

    final Map<String, Double> countersFound = new LinkedHashMap<>();

    /** What it needed that a replay cannot give, in words that can follow "it". */
    final Set<String> doubts = new LinkedHashSet<>();

    private final List<Effect> effects = new ArrayList<>();
    private final Map<String, Effect> values = new LinkedHashMap<>();
    private final Map<String, Count> counts = new LinkedHashMap<>();

    Ending ending = Ending.PASSED;

    /** Why it did not pass. */
    String reason = "";

    /** Whether one of the {@link #doubts} arose before the message had its verdict. */
    boolean isVerdictInDoubt;

    synchronized void add(Effect effect) {
        effects.add(effect);
    }

    synchronized void doubt(String why, boolean beforeVerdict) {
        doubts.add(why);
        isVerdictInDoubt |= beforeVerdict;
    }

    synchronized void foundValue(String key, Optional<Json> value) {
        if (!values.containsKey(key)) {
            valuesFound.putIfAbsent(key, value);
        }
    }

    synchronized void foundCounter(String key, double value) {
        countersFound.putIfAbsent(key, value);
    }

    /** Only a key's last write counts. A null {@code value} is a removal. */
    synchronized void stored(String key, @Nullable Json value, Duration timeToLive) {
        values.put(
                key,
                value == null
                        ? new Effect(Effect.Type.KV, key, Json.NULL, Map.of())
                        : new Effect(Effect.Type.KV, key, value, termOf("ttl", timeToLive)));
    }

    /** What was added is compared, and not the sum, or one difference would show again in every later message. */
    synchronized void counted(String key, double step, double sum, @Nullable Duration timeToLive) {
        Count before = counts.getOrDefault(key, new Count(BigDecimal.ZERO, 0, Map.of()));
        Map<String, String> terms = new HashMap<>(before.terms());
        terms.putAll(termOf("ttl", timeToLive));
        counts.put(key, new Count(before.added().add(BigDecimal.valueOf(step)), sum, terms));
    }

    synchronized void removedCounter(String key) {
        counts.put(key, new Count(BigDecimal.ZERO, 0, Map.of("removed", "yes")));
    }

    static Map<String, String> termOf(String name, @Nullable Duration duration) {
        return duration == null
                ? Map.of()
                : Map.of(name, duration.toMillis() == 0 ? "0 ms" : Quantities.formatDuration(duration));
    }

    /** What a counter that the event changed ended at. */
    synchronized double counter(String key) {
        return Objects.requireNonNull(counts.get(key)).value();
    }

    synchronized List<Effect> effects() {
        List<Effect> all = new ArrayList<>(effects);
        all.addAll(values.values());
        counts.forEach((key, count) -> all.add(new Effect(
                Effect.Type.COUNTERS,
                key,
                Json.trusted(count.added().stripTrailingZeros().toPlainString()),
                count.terms())));
        return all;
    }
}
