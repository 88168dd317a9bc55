package dev.sluice.internal.replay;

import dev.sluice.internal.secrets.Mask;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a replay has found, in groups. It keeps a few examples of each and no outcomes, so it does not grow with the input.
 *
 * <p>A place where the earlier version differs from a second run of itself is not compared for that event. That leaves
 * chance, as when one message in ten is sampled: there the later version alone differs about as often as the second run
 * alone does. So a group is put down to chance unless the first count is clearly the greater (McNemar's test).
 */
public final class Findings {
    private static final int MAX_GROUPS = 500;
    private static final int MAX_EXAMPLES = 3;
    private static final int MAX_DOUBTS = 20;
    private static final double STANDARD_DEVIATIONS = 4;

    /** Messages, or the moments between them when windows, scheduled messages or retries were due. */
    final class Events {
        long count;
        long notJudged;

        /** How many events had exactly these groups. Which groups are chance is known only at the end. */
        private final Map<BitSet, Long> byGroups = new HashMap<>();

        /** Those of them in which more might have differed, and that are not judged unless a group is real. */
        private final Map<BitSet, Long> doubtfulByGroups = new HashMap<>();

        long differing() {
            return countOfReal(byGroups);
        }

        long notJudged() {
            return notJudged - countOfReal(doubtfulByGroups);
        }

        long same() {
            return count - differing() - notJudged();
        }

        private long countOfReal(Map<BitSet, Long> counts) {
            BitSet real = new BitSet();
            groups.values().stream().filter(Group::isReal).forEach(group -> real.set(group.number));
            return counts.entrySet().stream()
                    .filter(each -> each.getKey().intersects(real))
                    .mapToLong(Map.Entry::getValue)
                    .sum();
        }
    }

    record Example(String event, Change change) {}

    static final class Group {
        final Key key;
        final int number;
        final List<Example> examples = new ArrayList<>();

        /** Events in which only the later version differs here, only the second run does, and both do. */
        long changed;

        long varied;
        long both;

        @Nullable
        String testCase;

        private int sizeOfCase = Integer.MAX_VALUE;

        Group(Key key, int number) {
            this.key = key;
            this.number = number;
        }

        boolean isReal() {
            return changed > 0
                    && (varied == 0 || changed - varied > STANDARD_DEVIATIONS * Math.sqrt((double) changed + varied));
        }
    }

    record Key(Change.Kind kind, boolean isTimed) {}

    final String before;
    final String after;
    final Events messages = new Events();
    final Events moments = new Events();
    final Map<Observation.Ending, Long> endingsBefore = new EnumMap<>(Observation.Ending.class);
    final Map<Observation.Ending, Long> endingsAfter = new EnumMap<>(Observation.Ending.class);
    final Map<String, Long> doubts = new LinkedHashMap<>();

    /** Values are compared and kept as they are, so a report must pass them through this. */
    final Mask mask = new Mask();

    List<String> functionsNotRun = List.of();

    @Nullable
    String obstacle;

    private final Map<Key, Group> groups = new LinkedHashMap<>();

    Findings(String before, String after) {
        this.before = before;
        this.after = after;
    }

    /** Whether it ran to its end, judged something and found no difference. */
    public boolean isClean() {
        return obstacle == null && messages.same() > 0 && messages.differing() == 0 && moments.differing() == 0;
    }

    /** {@code input} is null for a moment. */
    void add(Replay.@Nullable Input input, Instant time, Replay.Trial trial) {
        Events events = input == null ? moments : messages;
        events.count++;
        if (input != null && !trial.isVerdictInDoubt()) {
            endingsBefore.merge(trial.before().ending, 1L, Long::sum);
            endingsAfter.merge(trial.after().ending, 1L, Long::sum);
        }
        Set<Group> varied = new HashSet<>();
        trial.noise().forEach(change -> varied.add(groupOf(change, input == null)));
        Set<Group> seen = new HashSet<>();
        BitSet changed = new BitSet();
        for (Change change : trial.changes()) {
            Group group = groupOf(change, input == null);
            if (!seen.add(group)) {
                continue;
            }
            if (varied.contains(group)) {
                group.both++;
            } else {
                group.changed++;
                changed.set(group.number);
                keepExample(group, change, input, time, trial);
            }
        }
        varied.stream().filter(group -> !seen.contains(group)).forEach(group -> group.varied++);
        events.byGroups.merge(changed, 1L, Long::sum);
        if (!trial.doubts().isEmpty()) {
            events.notJudged++;
            events.doubtfulByGroups.merge(changed, 1L, Long::sum);
            trial.doubts().stream()
                    .map(why -> doubts.size() < MAX_DOUBTS || doubts.containsKey(why) ? why : "had other such needs")
                    .distinct()
                    .toList()
                    .forEach(why -> doubts.merge(why, 1L, Long::sum));
        }
    }

    private Group groupOf(Change change, boolean isTimed) {
        Key key = new Key(change.kind(), isTimed);
        if (groups.size() >= MAX_GROUPS && change.type() != null && !groups.containsKey(key)) {
            key = new Key(
                    new Change.Kind(
                            change.type() + ", other places", change.kind().how()),
                    isTimed);
        }
        return groups.computeIfAbsent(key, known -> new Group(known, groups.size()));
    }

    private void keepExample(
            Group group, Change change, Replay.@Nullable Input input, Instant time, Replay.Trial trial) {
        if (group.examples.size() < MAX_EXAMPLES
                && group.examples.stream()
                        .map(Example::change)
                        .noneMatch(kept -> kept.before().equals(change.before())
                                && kept.after().equals(change.after()))) {
            group.examples.add(new Example(input == null ? time.toString() : input.place(), change));
        }
        if (input != null
                && RegressionCase.canShow(change)
                && input.publication().message().bytes().length < group.sizeOfCase / 2) {
            group.sizeOfCase = input.publication().message().bytes().length;
            group.testCase = RegressionCase.of("keeps " + change.kind().place() + " as in " + before, input, trial);
        }
    }

    /** Changed verdicts first, and then the commonest. */
    List<Group> differences() {
        return groups.values().stream()
                .filter(Group::isReal)
                .sorted(Comparator.comparing(
                                (Group group) -> !group.key.kind().place().equals("outcome"))
                        .thenComparing(group -> group.key.isTimed())
                        .thenComparingLong(group -> -group.changed))
                .toList();
    }

    /** Where the earlier version differs from itself, the commonest first. */
    List<Group> random() {
        return groups.values().stream()
                .filter(group -> group.varied + group.both > 0)
                .sorted(Comparator.comparingLong(group -> -(group.varied + group.both)))
                .toList();
    }
}
