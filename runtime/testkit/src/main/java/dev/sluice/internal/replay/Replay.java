package dev.sluice.internal.replay;

import dev.sluice.api.port.Secrets;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.sandbox.Sandboxes;
import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Passes messages through two versions, one message at a time and at its own time. The earlier version runs twice, so that
 * whatever is random in it shows as such.
 */
public final class Replay implements AutoCloseable {
    /** Closing windows may fill others, in a circle too. */
    private static final int MAX_ROUNDS_OF_WINDOWS = 10;

    private static final int EVENTS_BETWEEN_HEAP_CHECKS = 256;
    private static final double FULL_HEAP = 0.8;

    /** {@code name} is for the report. */
    public record Project(String name, Manifest manifest) {}

    /** {@code isSecretSet} says whether functions would have a secret in earnest, so that a run without it means nothing. */
    public record Surroundings(
            Sandboxes sandboxes, StartingValues values, Secrets secrets, Predicate<String> isSecretSet) {}

    /** {@code place} tells a person which message it is. */
    public record Input(String place, Instant time, Publication publication) {}

    /**
     * One event on all sides.
     *
     * @param noise where the two runs of the earlier version differ
     */
    record Trial(
            Observation before,
            Observation after,
            List<Change> changes,
            List<Change> noise,
            Set<String> doubts,
            boolean isVerdictInDoubt) {
        /** Where only what follows the verdict is in doubt, the verdict and the message are still compared. */
        static Trial of(Observation before, Observation again, Observation after) {
            Set<String> doubts = new LinkedHashSet<>();
            Stream.of(before, again, after).forEach(side -> doubts.addAll(side.doubts));
            if (before.isVerdictInDoubt || again.isVerdictInDoubt || after.isVerdictInDoubt) {
                return new Trial(before, after, List.of(), List.of(), doubts, true);
            }
            return new Trial(
                    before,
                    after,
                    ChangeFinder.between(before, after, !doubts.isEmpty()),
                    ChangeFinder.between(before, again, !doubts.isEmpty()),
                    doubts,
                    false);
        }
    }

    private final StoreFiller filler;
    private final List<ReplaySide> sides;
    private final Findings findings;
    private Instant now = Instant.EPOCH;
    private long events;

    public Replay(Project before, Project after, Surroundings surroundings) {
        filler = new StoreFiller(surroundings.values());
        findings = new Findings(before.name(), after.name());
        sides = Stream.of(before, before, after)
                .map(project -> new ReplaySide(project, surroundings, filler, findings.mask))
                .toList();
    }

    /**
     * Says whether the replay can go on. The first message loads the functions, at its time.
     *
     * @throws IOException if the starting values cannot be read
     */
    public boolean take(Input input) throws IOException, InterruptedException {
        if (events == 0) {
            setDate(input.time());
            filler.start();
            for (ReplaySide side : sides) {
                side.load();
            }
        }
        advanceTo(input.time());
        if (findings.obstacle == null) {
            sides.forEach(side -> side.send(input.publication()));
            judge(input);
        }
        return findings.obstacle == null;
    }

    /** Lets the windows that are open close. */
    public Findings finish() throws IOException, InterruptedException {
        for (int round = 0; round < MAX_ROUNDS_OF_WINDOWS; round++) {
            advanceTo(Instant.ofEpochMilli(
                    sides.stream().mapToLong(ReplaySide::lastWindowEnd).max().orElseThrow()));
        }
        findings.functionsNotRun = sides.getLast().functionsNotRun();
        return findings;
    }

    private void advanceTo(Instant end) throws IOException, InterruptedException {
        while (findings.obstacle == null) {
            long next = sides.stream()
                    .flatMapToLong(side -> side.nextDue().stream())
                    .min()
                    .orElse(Long.MAX_VALUE);
            if (next > end.toEpochMilli()) {
                break;
            }
            setDate(Instant.ofEpochMilli(next));
            sides.forEach(ReplaySide::startWhatIsDue);
            judge(null);
        }
        setDate(end.isAfter(now) ? end : now);
    }

    private void setDate(Instant date) {
        now = date;
        sides.forEach(side -> side.setDate(date));
    }

    private void judge(@Nullable Input input) throws IOException, InterruptedException {
        for (ReplaySide side : sides) {
            side.settle();
        }
        filler.throwIfUnread();
        findings.obstacle = sides.stream()
                .flatMap(side -> side.obstacle().stream())
                .findFirst()
                .orElse(null);
        findings.add(
                input,
                now,
                Trial.of(
                        sides.get(0).finish(),
                        sides.get(1).finish(),
                        sides.get(2).finish()));
        if (++events % EVENTS_BETWEEN_HEAP_CHECKS == 0 && isHeapFull()) {
            findings.obstacle =
                    "what functions stored has filled the memory; replay fewer messages, or set SLUICE_JAVA_OPTS=-Xmx4g";
        }
    }

    private static boolean isHeapFull() {
        Runtime runtime = Runtime.getRuntime();
        DoubleSupplier share = () -> (double) (runtime.totalMemory() - runtime.freeMemory()) / runtime.maxMemory();
        if (share.getAsDouble() < FULL_HEAP) {
            return false;
        }
        System.gc();
        // With a margin, so that it does not collect again at every check.
        return share.getAsDouble() > FULL_HEAP - 0.1;
    }

    @Override
    public void close() {
        sides.forEach(ReplaySide::close);
    }
}
