package dev.sluice.internal.observe;

import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.secrets.Mask;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Each function's latest failed runs, so that one that fails often does not push out the others'. */
public final class RecentFailures implements Observer {
    static final int MAX_PER_FUNCTION = 20;
    static final long MAX_BYTES = 4 << 20;

    private record Kept(long number, long weight, FailedRun run) {}

    private final InstantSource clock;

    // Guarded by this. No queue is empty.
    private final Map<String, Deque<Kept>> byFunction = new HashMap<>();
    private long added;
    private long bytes;

    public RecentFailures(InstantSource clock) {
        this.clock = clock;
    }

    @Override
    public void decided(Run run, Outcome outcome) {
        if (outcome instanceof Outcome.Failed failure && Verdict.of(outcome) == Verdict.FAILED && run.event() != null) {
            FailedRun failed = FailedRun.of(Instant.ofEpochMilli(clock.millis()), run, run.event(), failure);
            add(failed, failed.weight());
        }
    }

    private synchronized void add(FailedRun run, long weight) {
        Deque<Kept> own = byFunction.computeIfAbsent(run.function(), _ -> new ArrayDeque<>());
        own.addLast(new Kept(++added, weight, run));
        bytes += weight;
        if (own.size() > MAX_PER_FUNCTION) {
            dropOldestOf(own);
        }
        while (bytes > MAX_BYTES) {
            dropOldestOf(Collections.max(
                    byFunction.values(),
                    Comparator.comparingLong(
                            queue -> queue.stream().mapToLong(Kept::weight).sum())));
        }
    }

    private void dropOldestOf(Deque<Kept> queue) {
        Kept dropped = queue.removeFirst();
        bytes -= dropped.weight();
        if (queue.isEmpty()) {
            byFunction.remove(dropped.run().function());
        }
    }

    /** Newest first. An empty {@code function} stands for all. Hiding the secrets may take a while. */
    public Json toJson(String function, int limit, Mask secrets) {
        return JsonOutput.object(out -> {
            out.writeArrayFieldStart("failures");
            for (FailedRun run : newest(function, limit)) {
                out.writeStartObject();
                run.writeMembers(out, secrets);
                out.writeEndObject();
            }
            out.writeEndArray();
        });
    }

    private synchronized List<FailedRun> newest(String function, int limit) {
        return byFunction.values().stream()
                .flatMap(Deque::stream)
                .filter(kept -> function.isEmpty() || kept.run().function().equals(function))
                .sorted(Comparator.comparingLong(Kept::number).reversed())
                .limit(limit)
                .map(Kept::run)
                .toList();
    }
}
