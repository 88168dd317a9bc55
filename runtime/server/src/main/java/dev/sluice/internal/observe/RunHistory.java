package dev.sluice.internal.observe;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.json.JsonOutput;
import java.io.IOException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;

/** What each function did in the last hour, in steps of ten seconds. */
public final class RunHistory {
    private static final long STEP_MILLIS = 10_000;
    private static final long WINDOW_MILLIS = 3_600_000;

    /** It ends at {@code time}, and has only the functions that ran. */
    private record Step(Instant time, long steadyTime, long millis, Map<String, RunCounts> functions) {}

    private final Metrics metrics;
    private final InstantSource clock;
    private final InstantSource steady;
    private final Queue<Step> steps = new ConcurrentLinkedQueue<>();
    private Map<String, RunCounts> lastTotals = Map.of();
    private long lastSampled;

    public RunHistory(Metrics metrics, InstantSource clock) {
        this.metrics = metrics;
        this.clock = clock;
        this.steady = ServerClock.steady(clock);
        this.lastSampled = steady.millis();
    }

    /** Ends a step if it is time to. Call it about once a second, from one thread. */
    public void sample() {
        long now = steady.millis();
        if (now - lastSampled < STEP_MILLIS) {
            return;
        }
        Map<String, RunCounts> totals = metrics.runCounts();
        Map<String, RunCounts> growth = new TreeMap<>();
        totals.forEach((function, total) -> growth.put(function, total.since(lastTotals.get(function))));
        growth.values().removeIf(counts -> counts.runs() == 0);
        steps.removeIf(step -> now - step.steadyTime() >= WINDOW_MILLIS);
        steps.add(new Step(Instant.ofEpochMilli(clock.millis()), now, now - lastSampled, growth));
        lastTotals = totals;
        lastSampled = now;
    }

    /** The present time, and the steps that ended later than {@code after}. */
    public Json toJson(Instant after) {
        return JsonOutput.object(out -> {
            out.writeStringField("time", Instant.ofEpochMilli(clock.millis()).toString());
            out.writeArrayFieldStart("steps");
            for (Step step : steps) {
                if (step.time().isAfter(after)) {
                    write(out, step);
                }
            }
            out.writeEndArray();
        });
    }

    private static void write(JsonGenerator out, Step step) throws IOException {
        out.writeStartObject();
        out.writeStringField("time", step.time().toString());
        out.writeNumberField("durationMs", step.millis());
        out.writeArrayFieldStart("functions");
        for (Map.Entry<String, RunCounts> function : step.functions().entrySet()) {
            RunCounts counts = function.getValue();
            out.writeStartObject();
            out.writeStringField("name", function.getKey());
            out.writeNumberField("runs", counts.runs());
            out.writeNumberField("errors", counts.errors());
            out.writeFieldName("buckets");
            out.writeArray(counts.buckets(), 0, counts.buckets().length);
            out.writeEndObject();
        }
        out.writeEndArray();
        out.writeEndObject();
    }
}
