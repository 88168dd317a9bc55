package dev.sluice.cli.run;

import dev.sluice.api.Json;
import dev.sluice.cli.common.InputOptions;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Publishing;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Scheduling;
import dev.sluice.internal.pipeline.Trace;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.text.JsonDocuments;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One input of {@code sluice run}, and all that came of it. Read its results only once it is done. */
final class RunJob {
    final CompletableFuture<Void> done = new CompletableFuture<>();
    final List<Publication> published = new ArrayList<>(0);
    final List<Scheduling> scheduled = new ArrayList<>(0);
    final List<String> logs = new ArrayList<>(0);

    String channel;
    Json message;
    boolean passed;

    @Nullable
    String error;

    private final String input;
    private final long line;

    private RunJob(String input, long line, String channel, Json message) {
        this.input = input;
        this.line = line;
        this.channel = channel;
        this.message = message;
    }

    static RunJob of(String input, JsonDocuments.Document document, String channel) {
        return new RunJob(input, document.line(), channel, document.json());
    }

    static RunJob unreadable(String problem, String channel) {
        RunJob job = new RunJob("", 0, channel, Json.NULL);
        job.error = problem;
        job.done.complete(null);
        return job;
    }

    void start(Publishing publishing) {
        Trace trace = new Trace(Trace.Bounds.NONE);
        var _ = publishing
                .publish(new Publication(channel, message, Sender.LOCAL), trace)
                .whenComplete((receipt, fault) -> {
                    var _ = trace.awaitRuns().thenRun(() -> finish(trace, receipt, fault));
                });
    }

    private void finish(Trace trace, @Nullable Receipt receipt, @Nullable Throwable fault) {
        Outcome.Failed failure = null;
        for (Trace.Item item : trace.items()) {
            if (item instanceof Trace.Logged line) {
                logs.add(line.text());
            } else if (item instanceof Trace.Scheduled later) {
                scheduled.add(later.scheduling());
            } else if (item instanceof Trace.Published sent) {
                published.add(sent.publication());
            } else if (item instanceof Trace.Decided decided && decided.outcome() instanceof Outcome.Failed failed) {
                if (decided.run().fromFunction()) {
                    logs.add("failed on a message that it published: " + failed.details());
                } else {
                    failure = failed;
                }
            }
        }
        switch (receipt) {
            case Receipt.Accepted accepted -> {
                passed = true;
                channel = accepted.channel();
                message = accepted.message();
            }
            case Refusal refusal when refusal.reason() == Refusal.Reason.ABORTED -> {}
            case Refusal refusal -> fail(failure == null ? refusal.message() : failure.details());
            case null -> fail("internal error: " + fault);
        }
        done.complete(null);
    }

    private void fail(String problem) {
        error = InputOptions.label(input) + ": line " + line + ": " + problem;
    }
}
