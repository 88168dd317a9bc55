package dev.sluice.internal.observe;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import dev.sluice.api.port.Log;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Observers;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** All that follows from one publish. */
public final class TraceReport implements Observer {
    private static final int MAX_ITEMS = 1000;
    private static final long MAX_BYTES = 8 << 20;

    private record Line(Log.Level level, String text) {}

    private static final class Step {
        final Run run;
        final List<Publication> published = new ArrayList<>();
        final List<Line> logs = new ArrayList<>();

        @Nullable
        Outcome outcome;

        long nanos;

        Step(Run run) {
            this.run = run;
        }
    }

    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    /** The receipt, and each run that has not drained. */
    private final AtomicInteger awaited = new AtomicInteger(1);

    // Guarded by this.
    private final Map<Long, Step> steps = new LinkedHashMap<>();
    private int items;
    private long bytes;

    private TraceReport() {}

    /** Publishes, and gives the trace when all has ended or {@code patience} has run out. {@code also} sees it too. */
    public static CompletableFuture<Json> publish(
            Pipeline pipeline, Publication publication, Observer also, Duration patience) {
        TraceReport trace = new TraceReport();
        return pipeline.publish(publication, new Observers(also, trace)).thenCompose(receipt -> {
            trace.arrived();
            return trace.ended
                    .completeOnTimeout(false, patience.toMillis(), TimeUnit.MILLISECONDS)
                    .thenApply(ended -> JsonOutput.object(out -> trace.write(out, receipt, ended)));
        });
    }

    @Override
    public synchronized void started(Run run) {
        awaited.incrementAndGet();
        if (hasRoomFor(
                run.event() instanceof Event.Message message ? message.body().bytes().length : 0)) {
            steps.put(run.id(), new Step(run));
        }
    }

    @Override
    public synchronized void logged(Run run, Log.Level level, String text) {
        Step step = steps.get(run.id());
        if (step != null && hasRoomFor(text.length())) {
            step.logs.add(new Line(level, text));
        }
    }

    @Override
    public synchronized void published(Run run, Publication publication) {
        Step step = steps.get(run.id());
        if (step != null && hasRoomFor(publication.message().bytes().length)) {
            step.published.add(publication);
        }
    }

    @Override
    public synchronized void decided(Run run, Outcome outcome) {
        Step step = steps.get(run.id());
        if (step != null) {
            step.outcome = outcome;
            step.nanos = System.nanoTime() - run.startedNanos();
            bytes += outcome instanceof Outcome.Passed passed && passed.message() != null
                    ? passed.message().bytes().length
                    : 0;
        }
    }

    @Override
    public void drained(Run run) {
        arrived();
    }

    private void arrived() {
        if (awaited.decrementAndGet() == 0) {
            ended.complete(true);
        }
    }

    private boolean hasRoomFor(int size) {
        items++;
        bytes += size;
        return fits();
    }

    private boolean fits() {
        return items <= MAX_ITEMS && bytes <= MAX_BYTES;
    }

    private synchronized void write(JsonGenerator out, Receipt receipt, boolean hasEnded) throws IOException {
        out.writeBooleanField("accepted", receipt instanceof Receipt.Accepted);
        switch (receipt) {
            case Receipt.Accepted accepted -> {
                out.writeStringField("timetoken", Long.toString(accepted.timetoken()));
                out.writeStringField("channel", accepted.channel());
                JsonOutput.writeJsonField(out, "message", accepted.message());
                out.writeNullField("error");
            }
            case Refusal refusal -> {
                out.writeObjectFieldStart("error");
                out.writeStringField("code", refusal.reason().name().toLowerCase(Locale.ROOT));
                out.writeStringField("message", refusal.message());
                out.writeEndObject();
            }
        }
        out.writeBooleanField("complete", hasEnded && fits());
        out.writeArrayFieldStart("runs");
        for (Step step : steps.values()) {
            out.writeStartObject();
            writeRun(out, step);
            writeEffects(out, step);
            out.writeEndObject();
        }
        out.writeEndArray();
    }

    private static void writeRun(JsonGenerator out, Step step) throws IOException {
        FunctionSpec function = step.run.function();
        Outcome outcome = step.outcome;
        out.writeStringField("function", function.name());
        out.writeStringField("trigger", function.trigger().toString());
        out.writeNumberField("invocation", step.run.id());
        out.writeStringField(
                "outcome", outcome == null ? "running" : Verdict.of(outcome).toString());
        out.writeStringField(
                "error",
                switch (outcome) {
                    case Outcome.Failed failure -> failure.details();
                    case Outcome.Aborted aborted -> aborted.reason();
                    case null, default -> null;
                });
        long nanos = outcome == null ? System.nanoTime() - step.run.startedNanos() : step.nanos;
        out.writeNumberField("durationMs", Math.round(nanos / 1e3) / 1e3);
        out.writeStringField("reroutedTo", outcome instanceof Outcome.Passed passed ? passed.channel() : null);
        if (step.run.event() instanceof Event.Message event) {
            out.writeStringField("channel", event.channel());
            JsonOutput.writeJsonField(out, "before", event.body());
            if (function.trigger().isBefore() && outcome instanceof Outcome.Passed passed) {
                JsonOutput.writeJsonField(out, "after", Objects.requireNonNullElse(passed.message(), event.body()));
            }
        }
    }

    private static void writeEffects(JsonGenerator out, Step step) throws IOException {
        out.writeArrayFieldStart("published");
        for (Publication publication : step.published) {
            out.writeStartObject();
            out.writeStringField("kind", publication.verb().toString());
            out.writeStringField("channel", publication.channel());
            JsonOutput.writeJsonField(out, "message", publication.message());
            out.writeEndObject();
        }
        out.writeEndArray();
        out.writeArrayFieldStart("logs");
        for (Line line : step.logs) {
            out.writeStartObject();
            out.writeStringField("level", line.level().name().toLowerCase(Locale.ROOT));
            out.writeStringField("message", line.text());
            out.writeEndObject();
        }
        out.writeEndArray();
    }
}
