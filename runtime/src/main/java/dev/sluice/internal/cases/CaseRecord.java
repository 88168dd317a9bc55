package dev.sluice.internal.cases;

import dev.sluice.api.port.KeyValue;
import dev.sluice.api.port.Log;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** All that came of one stimulus. Read it only once it has {@linkplain #settle settled}. */
final class CaseRecord implements Observer {
    enum Ending {
        PASSED,
        ABORTED,
        FAILED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** {@code isFatal} if it is what made the stimulus fail, rather than something beside or after it. */
    record Failure(FunctionSpec function, Outcome.Failed outcome, boolean isFatal) {
        @Override
        public String toString() {
            return "function '" + function.name() + "' failed: " + outcome.details();
        }
    }

    private static final int MAX_LOG_LINES = 10_000;

    final KeyValue store;
    final List<Publication> published = new ArrayList<>();
    final List<String> logs = new ArrayList<>();
    final List<Failure> failures = new ArrayList<>();
    final List<String> unmocked = new ArrayList<>();
    final List<String> loadFailures = new ArrayList<>();

    Ending ending = Ending.PASSED;
    /** Why it was aborted or failed. */
    String error = "";

    Receipt.@Nullable Accepted accepted;
    Outcome.@Nullable Responded response;
    int runs;

    private final CompletableFuture<Void> quiet = new CompletableFuture<>();
    /** The stimulus itself, and each run that has not drained. */
    private final AtomicInteger open = new AtomicInteger(1);

    CaseRecord(KeyValue store) {
        this.store = store;
    }

    /** Waits for After functions and un-awaited work, which the functions' timeouts bound. */
    void settle() {
        closeOne();
        quiet.join();
    }

    synchronized void refused(Refusal refusal) {
        ending = refusal.reason() == Refusal.Reason.ABORTED ? Ending.ABORTED : Ending.FAILED;
        error = error.isEmpty() ? refusal.message() : error;
    }

    private void closeOne() {
        if (open.decrementAndGet() == 0) {
            quiet.complete(null);
        }
    }

    @Override
    public synchronized void started(Run run) {
        runs++;
        open.incrementAndGet();
    }

    @Override
    public synchronized void logged(Run run, Log.Level level, String text) {
        if (logs.size() < MAX_LOG_LINES && !quiet.isDone()) {
            logs.add(text);
        }
    }

    @Override
    public synchronized void published(Run run, Publication publication) {
        published.add(publication);
    }

    @Override
    public synchronized void decided(Run run, Outcome outcome) {
        if (outcome instanceof Outcome.Failed failed) {
            Failure failure = new Failure(run.function(), failed, decidesTheEnding(run));
            failures.add(failure);
            if (failure.isFatal()) {
                ending = Ending.FAILED;
                error = failure.toString();
            }
        } else if (outcome instanceof Outcome.Aborted aborted && run.event() instanceof Event.Tick) {
            ending = Ending.ABORTED;
            error = aborted.reason();
        }
    }

    private static boolean decidesTheEnding(Run run) {
        return !(run.event() instanceof Event.Message message)
                || (message.editable()
                        && !run.function().passOnError()
                        && message.sender().userAgent().equals(CaseEvent.SENDER.userAgent()));
    }

    @Override
    public void drained(Run run) {
        closeOne();
    }
}
