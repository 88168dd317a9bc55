package dev.sluice.internal.cases;

import dev.sluice.api.port.KeyValue;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.pipeline.Scheduling;
import dev.sluice.internal.pipeline.Trace;
import dev.sluice.internal.sandbox.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** All that came of a case's event or steps, for its expectations to read. */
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
    final List<ExpectedPublishes.Actual> sent = new ArrayList<>();
    final List<String> logs = new ArrayList<>();
    final List<Failure> failures = new ArrayList<>();
    final List<String> unmocked = new ArrayList<>();
    /** What went wrong outside any function. */
    final List<String> mishaps = new ArrayList<>();

    final List<Scheduling> scheduled = new ArrayList<>();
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

    /**
     * Reads part of a trace.
     *
     * @param refusal what the event itself got, if it was refused
     * @param isUnprompted whether the runs came of time passing, so that none of them is the event's own
     */
    void add(List<Trace.Item> items, @Nullable Refusal refusal, boolean isUnprompted) {
        for (Trace.Item item : items) {
            switch (item) {
                case Trace.Started _ -> runs++;
                case Trace.Logged line -> logs.add(line.text());
                case Trace.Published sent -> published.add(sent.publication());
                case Trace.Scheduled later -> scheduled.add(later.scheduling());
                case Trace.Decided decided ->
                    addOutcome(decided.run(), decided.outcome(), !isUnprompted && decidesTheEnding(decided.run()));
                case Trace.Cancelled _ -> {}
            }
        }
        if (refusal != null) {
            ending = refusal.reason() == Refusal.Reason.ABORTED ? Ending.ABORTED : Ending.FAILED;
            error = error.isEmpty() ? refusal.message() : error;
        }
    }

    /** Adds a step to the record of a whole case. What went wrong in it comes too, unless the step has been judged itself. */
    void addStep(CaseRecord step, boolean isJudged) {
        runs += step.runs;
        logs.addAll(step.logs);
        published.addAll(step.published);
        sent.addAll(step.sent);
        scheduled.addAll(step.scheduled);
        if (!isJudged) {
            failures.addAll(step.failures);
            unmocked.addAll(step.unmocked);
            mishaps.addAll(step.mishaps);
            loadFailures.addAll(step.loadFailures);
            if (step.ending == Ending.FAILED) {
                ending = Ending.FAILED;
                error = step.error;
            }
        }
    }

    private void addOutcome(Run run, Outcome outcome, boolean decides) {
        if (outcome instanceof Outcome.Failed failed) {
            Failure failure = new Failure(run.function(), failed, decides);
            failures.add(failure);
            if (failure.isFatal()) {
                ending = Ending.FAILED;
                error = failure.toString();
            }
        } else if (outcome instanceof Outcome.Aborted aborted
                && decides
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
