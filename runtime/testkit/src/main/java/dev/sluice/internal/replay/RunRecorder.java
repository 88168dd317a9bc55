package dev.sluice.internal.replay;

import dev.sluice.api.Json;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.pipeline.Scheduling;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.store.Window;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Turns what a pipeline does into an {@link Observation} for each event. Events must come one at a time. */
final class RunRecorder implements Observer {
    private final InstantSource clock;

    private final Set<String> functionsRun = ConcurrentHashMap.newKeySet();
    private final Map<String, Integer> overBudgetInARow = new ConcurrentHashMap<>();
    private final AtomicInteger runs = new AtomicInteger();
    private final AtomicInteger deciding = new AtomicInteger();
    private final AtomicLong lastWindowEnd = new AtomicLong();
    private volatile Observation current = new Observation();
    private volatile String failure = "";

    RunRecorder(InstantSource clock) {
        this.clock = clock;
    }

    Observation current() {
        return current;
    }

    /** Ends an event. {@code receipt} is null if it was only time that passed. */
    Observation finish(@Nullable Receipt receipt) {
        Observation seen = current;
        switch (receipt) {
            case null -> {}
            case Receipt.Accepted accepted ->
                seen.add(new Effect(Effect.Type.MESSAGE, accepted.channel(), accepted.message(), Map.of()));
            case Refusal refusal -> {
                seen.ending = switch (refusal.reason()) {
                    case ABORTED -> Observation.Ending.ABORTED;
                    case SCHEMA -> Observation.Ending.REFUSED;
                    default -> Observation.Ending.FAILED;
                };
                seen.reason = failure.isEmpty() ? refusal.message() : failure;
                if (refusal.mayPassLater()) {
                    seen.doubt("could not be run: " + refusal.message(), true);
                }
            }
        }
        current = new Observation();
        failure = "";
        runs.set(0);
        return seen;
    }

    void doubt(String why) {
        current.doubt(why, deciding.get() > 0);
    }

    /** Of the event that is under way. */
    int runs() {
        return runs.get();
    }

    Set<String> functionsRun() {
        return functionsRun;
    }

    /** In Unix milliseconds, or 0. */
    long lastWindowEnd() {
        return lastWindowEnd.get();
    }

    /** A function whose last {@code times} runs all went over a budget. */
    Optional<String> alwaysOverBudget(int times) {
        return overBudgetInARow.entrySet().stream()
                .filter(each -> each.getValue() >= times)
                .map(Map.Entry::getKey)
                .findAny();
    }

    private static boolean decidesTheVerdict(Run run) {
        return !run.fromFunction() && run.function().trigger().isAwaited();
    }

    @Override
    public void started(Run run) {
        runs.incrementAndGet();
        functionsRun.add(run.function().name());
        if (decidesTheVerdict(run)) {
            deciding.incrementAndGet();
        }
    }

    @Override
    public void decided(Run run, Outcome outcome) {
        String function = run.function().name();
        if (decidesTheVerdict(run)) {
            deciding.decrementAndGet();
        }
        if (!(outcome instanceof Outcome.Failed failed)) {
            overBudgetInARow.remove(function);
            return;
        }
        overBudgetInARow.compute(
                function,
                (_, times) -> failed.cause() != Outcome.Cause.OVER_BUDGET ? null : times == null ? 1 : times + 1);
        if (decidesTheVerdict(run) && !run.function().passOnError()) {
            failure = "function '" + function + "' failed: " + failed.message();
        } else {
            current.add(new Effect(
                    Effect.Type.ERROR,
                    function,
                    originOf(run),
                    JsonOutput.value(out -> out.writeString(failed.message())),
                    Map.of()));
        }
    }

    @Override
    public void published(Run run, Publication publication) {
        current.add(effectOf(Effect.Type.PUBLISHED, originOf(run), publication, Map.of()));
    }

    @Override
    public void cameDue(Publication publication) {
        current.add(effectOf(Effect.Type.PUBLISHED, "", publication, Map.of()));
    }

    /** Its id is left out, since it is random unless it is given. What replacing by id does shows when they come due. */
    @Override
    public void scheduled(Run run, Scheduling scheduling) {
        current.add(effectOf(
                Effect.Type.SCHEDULED,
                originOf(run),
                scheduling.publication(),
                Observation.termOf("delay", clock.instant().until(scheduling.time()))));
    }

    @Override
    public void cancelled(Run run, String id) {
        current.add(new Effect(Effect.Type.CANCELLED, id, Json.trusted("true"), Map.of()));
    }

    @Override
    public void windowed(String function, Json key, Window window) {
        lastWindowEnd.accumulateAndGet(window.end(), Math::max);
    }

    @Override
    public void usedServer(Run run, String part) {
        doubt("used " + part);
    }

    private static String originOf(Run run) {
        return run.event() instanceof Event.ClosedWindow window ? window.key().toString() : "";
    }

    private static Effect effectOf(Effect.Type type, String origin, Publication publication, Map<String, String> more) {
        Map<String, String> terms = new HashMap<>(more);
        Publisher.Options options = publication.options();
        terms.put("kind", publication.verb().toString());
        terms.put("history", options.inHistory() ? "kept" : "not kept");
        terms.putAll(Observation.termOf("ttl", options.retention()));
        if (options.meta() != null) {
            terms.put("meta", options.meta().toString());
        }
        return new Effect(type, publication.channel(), origin, publication.message(), terms);
    }
}
