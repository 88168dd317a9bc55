package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.port.KeyValue;
import dev.sluice.api.port.Log;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Reply;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.pipeline.Scheduling;
import dev.sluice.internal.pipeline.SimulatedHosts;
import dev.sluice.internal.pipeline.Trace;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.secrets.Mask;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.MessageLog;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** All that came of a case's event or steps, for its expectations to read. */
final class CaseRecord {
    private static final List<String> WARNINGS =
            List.of("unhandled rejection: ", "work that was not awaited was stopped: ");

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
    final MessageLog history;
    final Mask mask;
    final List<Publication> published = new ArrayList<>();
    final List<SentMessage> sent = new ArrayList<>();
    final List<String> logs = new ArrayList<>();
    final List<Failure> failures = new ArrayList<>();
    final List<JsonNode> grants = new ArrayList<>();
    final List<SimulatedHosts.Asked> calls = new ArrayList<>();
    final List<String> failedCalls = new ArrayList<>();
    final List<String> unmocked = new ArrayList<>();

    /** What tells of a fault but does not fail the case, such as one that a server, too, would only log. */
    final List<String> warnings = new ArrayList<>();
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

    /** Whether a function was still waiting for the clock at its end. */
    boolean leftWaiting;

    /** Whether timers let time pass while the date stood still. */
    boolean dateStoodStill;

    /** Whether a function with {@code retries} has failed, and a job was still waiting for its time at the end. */
    boolean leftRetry;

    CaseRecord(Backend backend, Mask mask) {
        store = backend.keyValue();
        history = backend.messages();
        this.mask = mask;
    }

    /**
     * Reads part of a trace.
     *
     * @param refusal what the event itself got, if it was refused
     * @param isUnprompted whether a run came of time passing, and so is not the event's own
     */
    void add(List<Trace.Item> items, @Nullable Refusal refusal, Predicate<Run> isUnprompted) {
        for (Trace.Item item : items) {
            switch (item) {
                case Trace.Started _ -> runs++;
                case Trace.Logged line -> addLine(line);
                case Trace.Published sent -> published.add(sent.publication());
                case Trace.Scheduled later -> scheduled.add(later.scheduling());
                case Trace.Decided decided ->
                    addOutcome(
                            decided.run(),
                            decided.outcome(),
                            !isUnprompted.test(decided.run()) && decidesTheEnding(decided.run()));
                case Trace.Cancelled _ -> {}
            }
        }
        if (refusal != null) {
            ending = refusal.reason() == Refusal.Reason.ABORTED ? Ending.ABORTED : Ending.FAILED;
            error = error.isEmpty() ? refusal.message() : error;
        }
    }

    /** Gives the refusal, if it is one. */
    Optional<Refusal> addReceipt(Receipt receipt) {
        accepted = receipt instanceof Receipt.Accepted passed ? passed : null;
        return receipt instanceof Refusal refusal ? Optional.of(refusal) : Optional.empty();
    }

    /** Gives the refusal, if it is one. */
    Optional<Refusal> addReply(Reply reply) {
        response = reply instanceof Reply.Sent given ? given.response() : null;
        return reply instanceof Refusal refusal ? Optional.of(refusal) : Optional.empty();
    }

    private void addLine(Trace.Logged line) {
        logs.add(line.text());
        if (line.level() == Log.Level.ERROR && WARNINGS.stream().anyMatch(line.text()::startsWith)) {
            warnings.add(line.text());
        }
    }

    /** Adds a step to the record of a whole case. What went wrong in it comes too, unless the step has been judged itself. */
    void addStep(CaseRecord step, boolean isJudged) {
        runs += step.runs;
        logs.addAll(step.logs);
        published.addAll(step.published);
        sent.addAll(step.sent);
        scheduled.addAll(step.scheduled);
        grants.addAll(step.grants);
        calls.addAll(step.calls);
        failedCalls.addAll(step.failedCalls);
        warnings.addAll(step.warnings);
        leftWaiting = step.leftWaiting;
        leftRetry = step.leftRetry;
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
