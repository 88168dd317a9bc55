package dev.sluice.cli.run;

import dev.sluice.api.Json;
import dev.sluice.api.port.Log;
import dev.sluice.cli.common.InputOptions;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.text.JsonDocuments;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** One input of {@code sluice run}, and all that came of it. Read its results only once it is done. */
final class RunJob implements Observer {
    final CompletableFuture<Void> done = new CompletableFuture<>();
    final List<Publication> published = new ArrayList<>(0);
    final List<String> logs = new ArrayList<>(0);

    String channel;
    Json message;
    boolean passed;

    @Nullable
    String error;

    private final String input;
    private final long line;
    /** The receipt, and each run that has not drained. */
    private final AtomicInteger awaited = new AtomicInteger(1);

    private @Nullable Run firstRun;
    private Outcome.@Nullable Failed failure;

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

    void start(Pipeline pipeline) {
        var _ = pipeline.publish(new Publication(channel, message, Sender.LOCAL), this)
                .whenComplete((receipt, fault) -> {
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
                    arrived();
                });
    }

    private void fail(String problem) {
        error = InputOptions.label(input) + ": line " + line + ": " + problem;
    }

    private void arrived() {
        if (awaited.decrementAndGet() == 0) {
            done.complete(null);
        }
    }

    @Override
    public synchronized void started(Run run) {
        firstRun = firstRun == null ? run : firstRun;
        awaited.incrementAndGet();
    }

    @Override
    public synchronized void logged(Run run, Log.Level level, String text) {
        logs.add(text);
    }

    @Override
    public synchronized void published(Run run, Publication publication) {
        published.add(publication);
    }

    @Override
    public synchronized void decided(Run run, Outcome outcome) {
        if (outcome instanceof Outcome.Failed failed) {
            if (firstRun != null && run.id() == firstRun.id()) {
                failure = failed;
            } else {
                logs.add("failed on a message that it published: " + failed.details());
            }
        }
    }

    @Override
    public void drained(Run run) {
        arrived();
    }
}
