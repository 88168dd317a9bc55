package dev.sluice.internal.cases;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.port.Secrets;
import dev.sluice.internal.manifest.ChannelSpec;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.ScheduledMessages;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.sandbox.SimulatedTime;
import dev.sluice.internal.server.Offline;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.ValueStore;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One case's pipeline, with stores of its own, newly loaded functions, and time that passes only when all are waiting. */
final class CaseWorld implements AutoCloseable {
    private final boolean isInSteps;
    private final SimulatedTime time;
    private final Offline.Store store;
    private final MockHosts hosts;
    private final CaseGrants grants;
    private final CaseSandboxes sandboxes;
    private final CaseSinks sinks;
    private final CaseRuns runs = new CaseRuns();
    private final Timeline timeline;
    final Pipeline pipeline;
    private long lastDeadLetter;
    private boolean mayRetry;

    /** A case that is not {@code isInSteps} happens on one date, however long its timers take, and waits for all its work. */
    CaseWorld(Manifest manifest, Sandboxes shared, Secrets devVars, Given given, boolean isInSteps) {
        this.isInSteps = isInSteps;
        time = new SimulatedTime(given.now(), isInSteps);
        store = Offline.Store.withHistory(time);
        fill(store.backend(), given, time);
        hosts = new MockHosts(given.http());
        grants = new CaseGrants(store.backend());
        sinks = new CaseSinks(
                manifest.routing().sinks(), given.secrets(), store.backend().messages());
        sandboxes = new CaseSandboxes(shared, given.now());
        Secrets secrets = name -> given.secrets().containsKey(name)
                ? completedFuture(Optional.ofNullable(given.secrets().get(name)))
                : devVars.get(name);
        pipeline = Offline.pipeline(
                sandboxes,
                Offline.services(store.backend(), secrets, Offline.network(hosts, time), grants),
                runs.observer());
        pipeline.deployments().deploy(manifest);
        timeline = new Timeline(time, pipeline, store, sandboxes, runs, manifest.functions());
    }

    private static void fill(Backend backend, Given given, SimulatedTime time) {
        given.history().forEach(past -> time.backdated(past.ago(), () -> past.storeIn(backend)));
        ValueStore values = backend.keyValue();
        // Nothing says how long a given value has left, so it outlasts the case.
        given.values()
                .forEach((key, value) ->
                        values.set(key, value, ChannelSpec.FOREVER).join());
        given.counters().forEach((key, value) -> values.increment(key, value).join());
    }

    /** Takes one step, and gives all that came of it. */
    CaseRecord take(CaseEvent event) {
        CaseRecord record = newRecord();
        CompletableFuture<Optional<Refusal>> answer = event.send(this, record);
        timeline.runUntil(
                () -> answer.isDone()
                        && (isInSteps ? runs.haveDecided() : pipeline.invoker().isIdle()),
                record);
        return filled(record, answer.getNow(Optional.empty()).orElse(null));
    }

    /** Lets the work that is under way come to its end, and gives what came of that. */
    CaseRecord finish() {
        CaseRecord record = newRecord();
        timeline.runUntil(runs.whenOpenOnesHaveDrained(), record);
        return filled(record, null);
    }

    void advance(Duration by, CaseRecord record) {
        runs.unprompted(() -> timeline.advance(by, record));
    }

    CaseRecord newRecord() {
        return new CaseRecord(store.backend(), pipeline.invoker().mask());
    }

    private CaseRecord filled(CaseRecord record, @Nullable Refusal refusal) {
        runs.addTo(record, refusal);
        sinks.addTo(record);
        hosts.addTo(record);
        grants.addTo(record);
        record.leftWaiting = !pipeline.invoker().isIdle();
        record.dateStoodStill = !isInSteps && time.elapsed() > 0;
        mayRetry = store.nextDue().get().isPresent()
                && (mayRetry
                        || record.failures.stream()
                                .anyMatch(failure -> failure.function().retries() > 0));
        record.leftRetry = mayRetry;
        sandboxes.loadFailures().forEach(problem -> record.loadFailures.add(record.mask.hide(problem)));
        Jobs.Selection scheduled = new Jobs.Selection(ScheduledMessages.NAME, null);
        for (Jobs.DeadLetter letter : store.backend()
                .jobs()
                .deadLetters(scheduled, lastDeadLetter, Jobs.MAX_DEAD_LETTERS)
                .join()) {
            record.mishaps.add(
                    "the scheduled message '" + letter.job().task().lane() + "' was refused: " + letter.error());
            lastDeadLetter = letter.job().id();
        }
        return record;
    }

    @Override
    public void close() {
        try {
            timeline.stop();
        } finally {
            sandboxes.close();
        }
    }
}
