package dev.sluice.internal.observe;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Publishing;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.pipeline.Trace;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A trace as the admin API shows it: the receipt, and then each run with what it did. */
public final class TraceReport {
    private static final Trace.Bounds BOUNDS = new Trace.Bounds(1000, 1000, 8 << 20);

    private TraceReport() {}

    /** Publishes, and gives the report when all has ended or {@code patience} has run out. */
    public static CompletableFuture<Json> publish(Publishing publishing, Publication publication, Duration patience) {
        return follow(
                trace -> publishing.publish(publication, trace).thenApply(receipt -> out -> write(out, receipt)),
                patience);
    }

    /** The same for any event. {@code start} sends it, and gives the members that say what became of it. */
    public static CompletableFuture<Json> follow(
            Function<Observer, CompletableFuture<JsonOutput.Content>> start, Duration patience) {
        Trace trace = new Trace(BOUNDS);
        return start.apply(trace)
                .thenCompose(result -> trace.awaitRuns()
                        .thenApply(_ -> true)
                        .completeOnTimeout(false, patience.toMillis(), TimeUnit.MILLISECONDS)
                        .thenApply(ended -> JsonOutput.object(out -> {
                            result.writeTo(out);
                            write(out, trace, ended);
                        })));
    }

    private static void write(JsonGenerator out, Receipt receipt) throws IOException {
        out.writeBooleanField("accepted", receipt instanceof Receipt.Accepted);
        switch (receipt) {
            case Receipt.Accepted accepted -> {
                out.writeStringField("timetoken", Long.toString(accepted.timetoken()));
                out.writeStringField("channel", accepted.channel());
                JsonOutput.writeJsonField(out, "message", accepted.message());
                out.writeBooleanField("repeat", accepted.isRepeat());
                out.writeNullField("error");
            }
            case Refusal refusal -> writeError(out, refusal);
        }
    }

    public static void writeError(JsonGenerator out, Refusal refusal) throws IOException {
        out.writeObjectFieldStart("error");
        out.writeStringField("code", refusal.code());
        out.writeStringField("message", refusal.message());
        out.writeEndObject();
    }

    private static void write(JsonGenerator out, Trace trace, boolean hasEnded) throws IOException {
        out.writeBooleanField("complete", hasEnded && trace.isWhole());
        writeWindows(out, trace.windows());
        out.writeArrayFieldStart("runs");
        Map<Long, List<Trace.Item>> byRun = trace.items().stream()
                .collect(Collectors.groupingBy(item -> item.run().id(), LinkedHashMap::new, Collectors.toList()));
        for (List<Trace.Item> items : byRun.values()) {
            out.writeStartObject();
            writeRun(
                    out,
                    items.getFirst().run(),
                    only(Trace.Decided.class, items).stream().findFirst().orElse(null));
            writeEffects(out, items);
            out.writeEndObject();
        }
        out.writeEndArray();
    }

    private static void writeWindows(JsonGenerator out, List<Trace.Windowed> windows) throws IOException {
        out.writeArrayFieldStart("windows");
        for (Trace.Windowed joined : windows) {
            out.writeStartObject();
            out.writeStringField("function", joined.function());
            JsonOutput.writeJsonField(out, "key", joined.key());
            out.writeNumberField("start", joined.window().start());
            out.writeNumberField("end", joined.window().end());
            out.writeEndObject();
        }
        out.writeEndArray();
    }

    private static void writeRun(JsonGenerator out, Run run, Trace.@Nullable Decided decided) throws IOException {
        FunctionSpec function = run.function();
        Outcome outcome = decided == null ? null : decided.outcome();
        out.writeStringField("function", function.name());
        out.writeStringField("trigger", function.trigger().toString());
        out.writeNumberField("invocation", run.id());
        out.writeStringField(
                "outcome", outcome == null ? "running" : Verdict.of(outcome).toString());
        out.writeStringField(
                "error",
                switch (outcome) {
                    case Outcome.Failed failure -> failure.details();
                    case Outcome.Aborted aborted -> aborted.reason();
                    case null, default -> null;
                });
        long nanos = decided == null ? System.nanoTime() - run.startedNanos() : decided.nanos();
        out.writeNumberField("durationMs", Math.round(nanos / 1e3) / 1e3);
        out.writeStringField("reroutedTo", outcome instanceof Outcome.Passed passed ? passed.channel() : null);
        if (run.event() instanceof Event.Message event) {
            out.writeStringField("channel", event.channel());
            JsonOutput.writeJsonField(out, "before", event.body());
            if (event.editable() && outcome instanceof Outcome.Passed passed) {
                JsonOutput.writeJsonField(out, "after", Objects.requireNonNullElse(passed.message(), event.body()));
            }
        }
    }

    private static void writeEffects(JsonGenerator out, List<Trace.Item> items) throws IOException {
        out.writeArrayFieldStart("published");
        for (Trace.Published published : only(Trace.Published.class, items)) {
            published.publication().writeTo(out, UnaryOperator.identity());
        }
        out.writeEndArray();
        out.writeArrayFieldStart("scheduled");
        for (Trace.Scheduled scheduled : only(Trace.Scheduled.class, items)) {
            scheduled.scheduling().writeTo(out, UnaryOperator.identity());
        }
        out.writeEndArray();
        JsonOutput.writeListField(
                out,
                "cancelled",
                only(Trace.Cancelled.class, items).stream()
                        .map(Trace.Cancelled::id)
                        .toList());
        out.writeArrayFieldStart("logs");
        for (Trace.Logged line : only(Trace.Logged.class, items)) {
            out.writeStartObject();
            out.writeStringField("level", line.level().name().toLowerCase(Locale.ROOT));
            out.writeStringField("message", line.text());
            out.writeEndObject();
        }
        out.writeEndArray();
    }

    private static <T extends Trace.Item> List<T> only(Class<T> kind, List<Trace.Item> items) {
        return items.stream().filter(kind::isInstance).map(kind::cast).toList();
    }
}
