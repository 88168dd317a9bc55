package dev.sluice.internal.cases;

import dev.sluice.api.port.KeyValue;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.pipeline.Trace;
import dev.sluice.internal.sandbox.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** All that came of a case's event, for its expectations to read. */
final class CaseRecord {
    enum Ending {
        PASSED,
        ABORTED,
        FAILED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** {@code isFatal} if it is what made the event fail, rather than something beside or after it. */
    record Failure(FunctionSpec function, Outcome.Failed outcome, boolean isFatal) {
        @Override
        public String toString() {
            return "function '" + function.name() + "' failed: " + outcome.details();
        }
    }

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

    CaseRecord(KeyValue store) {
        this.store = store;
    }

    /** Reads a trace that has ended. {@code refusal} is what the event itself got, if it was refused. */
    void add(Trace trace, @Nullable Refusal refusal) {
        runs = trace.items(Trace.Started.class).size();
        trace.items(Trace.Logged.class).forEach(line -> logs.add(line.text()));
        trace.items(Trace.Published.class).forEach(sent -> published.add(sent.publication()));
        trace.items(Trace.Decided.class).forEach(decided -> addOutcome(decided.run(), decided.outcome()));
        if (refusal != null) {
            ending = refusal.reason() == Refusal.Reason.ABORTED ? Ending.ABORTED : Ending.FAILED;
            error = error.isEmpty() ? refusal.message() : error;
        }
    }

    private void addOutcome(Run run, Outcome outcome) {
        if (outcome instanceof Outcome.Failed failed) {
            Failure failure = new Failure(run.function(), failed, decidesTheEnding(run));
            failures.add(failure);
            if (failure.isFatal()) {
                ending = Ending.FAILED;
                error = failure.toString();
            }
        } else if (outcome instanceof Outcome.Aborted aborted
                && decidesTheEnding(run)
                && !run.function().trigger().isAwaited()) {
            ending = Ending.ABORTED;
            error = aborted.reason();
        }
    }

    private static boolean decidesTheEnding(Run run) {
        return !run.fromFunction()
                && !run.function().trigger().isAfter()
                && !run.function().passOnError();
    }
}
