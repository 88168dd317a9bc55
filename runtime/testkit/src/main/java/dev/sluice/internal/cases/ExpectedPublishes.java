package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Verb;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that functions should publish or schedule, or that sinks should send. Any order will do, because functions that run side by side have none. */
final class ExpectedPublishes {
    private static final int UNPAIRED = -1;

    /** A message that went somewhere. {@code labels} say where, and {@code description} does so in words. */
    record Actual(Map<String, String> labels, Json message, String description) {
        static Actual of(Publication publication) {
            return new Actual(
                    Map.of("kind", publication.verb().toString(), "channel", publication.channel()),
                    publication.message(),
                    "a %s on '%s'".formatted(publication.verb(), publication.channel()));
        }
    }

    private record Wanted(
            Map<String, String> labels,
            @Nullable JsonNode message,
            @Nullable ExpectedPaths paths) {
        static Wanted read(YamlValue entry, List<String> keys) {
            Fields.filled(entry, "[{ channel: review }], or [] for none")
                    .allowOnly(Stream.concat(keys.stream(), Stream.of("message", "paths"))
                            .toList());
            entry.get("kind").ifPresent(kind -> kind.oneOf(List.of(Verb.PUBLISH, Verb.FIRE, Verb.SIGNAL)));
            Map<String, String> labels = new LinkedHashMap<>();
            keys.forEach(key -> entry.get(key).ifPresent(value -> labels.put(key, value.text())));
            return new Wanted(
                    labels,
                    entry.get("message").map(Fields::tree).orElse(null),
                    entry.get("paths").map(ExpectedPaths::new).orElse(null));
        }

        List<String> check(String place, Actual actual) {
            List<String> problems = new ArrayList<>();
            labels.forEach((key, text) -> problems.addAll(
                    Differences.ofText(place + "." + key, text, actual.labels().get(key))));
            if (message != null) {
                problems.addAll(Differences.between(place + ".message", message, Differences.tree(actual.message())));
            }
            if (paths != null) {
                problems.addAll(paths.check(place + ".message", Differences.tree(actual.message())));
            }
            return problems;
        }
    }

    private final String name;
    private final List<Wanted> wanted;

    /** {@code name} is the expectation's key, and {@code keys} are the labels that its entries may have. */
    ExpectedPublishes(String name, YamlValue published, String... keys) {
        this.name = name;
        wanted = published.items().stream()
                .map(entry -> Wanted.read(entry, List.of(keys)))
                .toList();
    }

    List<String> check(List<Actual> actual) {
        int[] pairedWith = new int[actual.size()];
        Arrays.fill(pairedWith, UNPAIRED);
        List<Integer> unmet = new ArrayList<>();
        for (int entry = 0; entry < wanted.size(); entry++) {
            if (!pair(entry, actual, pairedWith, new BitSet())) {
                unmet.add(entry);
            }
        }
        Deque<Actual> spare = new ArrayDeque<>();
        IntStream.range(0, actual.size()).filter(i -> pairedWith[i] == UNPAIRED).forEach(i -> spare.add(actual.get(i)));

        List<String> problems = new ArrayList<>();
        for (int entry : unmet) {
            String place = name + "[" + entry + "]";
            String channel = wanted.get(entry).labels().get("channel");
            problems.addAll(
                    spare.isEmpty()
                            ? List.of(place + ": expected a message" + (channel == null ? "" : " on '" + channel + "'")
                                    + ", got nothing")
                            : wanted.get(entry).check(place, spare.remove()));
        }
        spare.forEach(extra -> problems.add("%s: did not expect %s: %s"
                .formatted(name, extra.description(), Differences.show(Differences.tree(extra.message())))));
        return problems;
    }

    /** Finds an entry a publish of its own, moving a looser entry on to another if it is in the way. */
    private boolean pair(int entry, List<Actual> actual, int[] pairedWith, BitSet tried) {
        for (int i = 0; i < actual.size(); i++) {
            if (!tried.get(i) && wanted.get(entry).check("", actual.get(i)).isEmpty()) {
                tried.set(i);
                if (pairedWith[i] == UNPAIRED || pair(pairedWith[i], actual, pairedWith, tried)) {
                    pairedWith[i] = entry;
                    return true;
                }
            }
        }
        return false;
    }
}
