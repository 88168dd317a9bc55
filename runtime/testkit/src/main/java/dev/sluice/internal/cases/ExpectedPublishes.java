package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Verb;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** All that functions should publish. Any order will do, because functions that run side by side have none. */
final class ExpectedPublishes {
    private static final int UNPAIRED = -1;

    private record Wanted(
            @Nullable Verb kind,
            @Nullable String channel,
            @Nullable JsonNode message,
            @Nullable ExpectedPaths paths) {
        static Wanted read(YamlValue entry) {
            Fields.filled(entry, "[{ channel: review }], or [] for none")
                    .allowOnly(List.of("kind", "channel", "message", "paths"));
            return new Wanted(
                    entry.get("kind")
                            .map(kind -> kind.oneOf(List.of(Verb.PUBLISH, Verb.FIRE, Verb.SIGNAL)))
                            .orElse(null),
                    entry.get("channel").map(YamlValue::text).orElse(null),
                    entry.get("message").map(Fields::tree).orElse(null),
                    entry.get("paths").map(ExpectedPaths::new).orElse(null));
        }

        List<String> check(String place, Publication actual) {
            List<String> problems = new ArrayList<>();
            if (kind != null) {
                problems.addAll(Differences.ofText(
                        place + ".kind", kind.toString(), actual.verb().toString()));
            }
            if (channel != null) {
                problems.addAll(Differences.ofText(place + ".channel", channel, actual.channel()));
            }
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

    /** {@code name} is the expectation's key. */
    ExpectedPublishes(String name, YamlValue published) {
        this.name = name;
        wanted = published.items().stream().map(Wanted::read).toList();
    }

    List<String> check(List<Publication> actual) {
        int[] pairedWith = new int[actual.size()];
        Arrays.fill(pairedWith, UNPAIRED);
        List<Integer> unmet = new ArrayList<>();
        for (int entry = 0; entry < wanted.size(); entry++) {
            if (!pair(entry, actual, pairedWith, new BitSet())) {
                unmet.add(entry);
            }
        }
        Deque<Publication> spare = new ArrayDeque<>();
        IntStream.range(0, actual.size()).filter(i -> pairedWith[i] == UNPAIRED).forEach(i -> spare.add(actual.get(i)));

        List<String> problems = new ArrayList<>();
        for (int entry : unmet) {
            String place = name + "[" + entry + "]";
            String channel = wanted.get(entry).channel();
            problems.addAll(
                    spare.isEmpty()
                            ? List.of(place + ": expected a message" + (channel == null ? "" : " on '" + channel + "'")
                                    + ", got nothing")
                            : wanted.get(entry).check(place, spare.remove()));
        }
        spare.forEach(extra -> problems.add("%s: did not expect a %s on '%s': %s"
                .formatted(name, extra.verb(), extra.channel(), Differences.show(Differences.tree(extra.message())))));
        return problems;
    }

    /** Finds an entry a publish of its own, moving a looser entry on to another if it is in the way. */
    private boolean pair(int entry, List<Publication> actual, int[] pairedWith, BitSet tried) {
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
