package dev.sluice.internal.observe;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.store.Jobs;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.distribution.CountAtBucket;
import io.micrometer.core.instrument.distribution.HistogramSnapshot;
import java.io.IOException;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** One function's meters. They are looked up once, so a run costs only their additions. */
public final class FunctionMeters {
    static final String TAG = "function";

    /** The upper bounds of the latency buckets. */
    public static final List<Duration> BUCKETS = IntStream.of(
                    100,
                    250,
                    500,
                    1000,
                    2500,
                    5000,
                    10_000,
                    25_000,
                    50_000,
                    100_000,
                    250_000,
                    500_000,
                    1_000_000,
                    2_500_000,
                    5_000_000,
                    10_000_000)
            .mapToObj(micros -> Duration.ofNanos(micros * 1000L))
            .toList();

    private final Map<Verdict, Counter> outcomes = new EnumMap<>(Verdict.class);
    private final LongAdder inFlight = new LongAdder();
    private final Counter overBudget;
    private final Counter droppedDeadLetters;
    private final Counter droppedLogLines;
    private final Timer latency;
    private final Supplier<Jobs.Counts> jobs;
    private volatile Set<Warning.Kind> warnings = Set.of();

    FunctionMeters(MeterRegistry registry, String function, Supplier<Jobs.Counts> jobs) {
        this.jobs = jobs;
        Tags tags = Tags.of(TAG, function);
        for (Verdict verdict : Verdict.values()) {
            outcomes.put(
                    verdict,
                    Counter.builder("sluice.function.invocations")
                            .description("Invocations, by how they ended")
                            .tags(tags.and("outcome", verdict.toString()))
                            .register(registry));
        }
        overBudget = Counter.builder("sluice.function.budget.overruns")
                .description("Invocations that were ended for going over a limit")
                .tags(tags)
                .register(registry);
        latency = Timer.builder("sluice.function.duration")
                .description("Time from being queued for a sandbox to the outcome")
                .serviceLevelObjectives(BUCKETS.toArray(Duration[]::new))
                .tags(tags)
                .register(registry);
        Gauge.builder("sluice.function.in.flight", inFlight::sum)
                .description("Invocations that are queued or running")
                .tags(tags)
                .register(registry);
        Gauge.builder("sluice.function.backlog", () -> jobs.get().backlog())
                .description("Events that an After function has yet to finish")
                .tags(tags)
                .register(registry);
        Gauge.builder("sluice.function.dead.letters", () -> jobs.get().deadLetters())
                .description("Events that an After function gave up on")
                .tags(tags)
                .register(registry);
        droppedDeadLetters = Counter.builder("sluice.function.dead.letters.dropped")
                .description("Dead letters that were deleted to make room for newer ones")
                .tags(tags)
                .register(registry);
        droppedLogLines = Counter.builder("sluice.function.log.lines.dropped")
                .description("Lines that were left out of the log for coming too fast")
                .tags(tags)
                .register(registry);
        Gauge.builder(
                        "sluice.function.stranded",
                        () -> warnings.contains(Warning.Kind.STRANDED)
                                ? jobs.get().backlog()
                                : 0)
                .description("Events that wait for an After function that is stopped or gone")
                .tags(tags)
                .register(registry);
        Gauge.builder("sluice.function.bypassed", () -> warnings.contains(Warning.Kind.BYPASSED) ? 1 : 0)
                .description("1 while a Before function is stopped, and messages pass unfiltered")
                .tags(tags)
                .register(registry);
    }

    void setWarnings(Set<Warning.Kind> kinds) {
        warnings = kinds;
    }

    void droppedDeadLetters(int count) {
        droppedDeadLetters.increment(count);
    }

    void droppedLogLine() {
        droppedLogLines.increment();
    }

    void started() {
        inFlight.increment();
    }

    void decided(Outcome outcome, long nanos) {
        Verdict verdict = Verdict.of(outcome);
        Objects.requireNonNull(outcomes.get(verdict)).increment();
        // Instant refusals would make an overloaded function look fast.
        if (verdict != Verdict.UNAVAILABLE) {
            latency.record(nanos, TimeUnit.NANOSECONDS);
        }
        if (outcome instanceof Outcome.Failed failure && failure.cause() == Outcome.Cause.OVER_BUDGET) {
            overBudget.increment();
        }
    }

    void drained() {
        inFlight.decrement();
    }

    boolean isIdle() {
        return inFlight.sum() == 0;
    }

    public void writeMembers(JsonGenerator out) throws IOException {
        out.writeObjectFieldStart("outcomes");
        for (Map.Entry<Verdict, Counter> outcome : outcomes.entrySet()) {
            out.writeNumberField(
                    outcome.getKey().toString(), (long) outcome.getValue().count());
        }
        out.writeEndObject();
        out.writeNumberField("overBudget", (long) overBudget.count());
        out.writeNumberField("inFlight", inFlight.sum());
        out.writeNumberField("backlog", jobs.get().backlog());
        out.writeNumberField("deadLetters", jobs.get().deadLetters());

        HistogramSnapshot snapshot = latency.takeSnapshot();
        out.writeObjectFieldStart("latency");
        out.writeNumberField("sumMs", snapshot.total(TimeUnit.MILLISECONDS));
        long[] buckets = bucketsOf(snapshot);
        out.writeFieldName("buckets");
        out.writeArray(buckets, 0, buckets.length);
        out.writeEndObject();
    }

    RunCounts runCounts() {
        long errors = count(Verdict.FAILED) + count(Verdict.UNAVAILABLE);
        return new RunCounts(
                count(Verdict.OK) + count(Verdict.ABORTED) + errors, errors, bucketsOf(latency.takeSnapshot()));
    }

    private long count(Verdict verdict) {
        return (long) Objects.requireNonNull(outcomes.get(verdict)).count();
    }

    /** The histogram's own counts are cumulative. */
    private static long[] bucketsOf(HistogramSnapshot snapshot) {
        CountAtBucket[] upTo = snapshot.histogramCounts();
        long[] buckets = new long[upTo.length + 1];
        long below = 0;
        for (int i = 0; i < buckets.length; i++) {
            long count = i < upTo.length ? (long) upTo[i].count() : snapshot.count();
            buckets[i] = Math.max(0, count - below);
            below = count;
        }
        return buckets;
    }
}
