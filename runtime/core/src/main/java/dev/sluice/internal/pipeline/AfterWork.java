package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.Json;
import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs After functions at least once. Their jobs are committed with the message, and forgotten only when a run has
 * drained.
 *
 * <p>Each function has a queue with room for so many runs, which its {@link RunWindow} decides. The queue belongs to the
 * function's name, so runs count against it whichever deployment started them. While there is room and nothing is waiting, a job is stored
 * already claimed and runs at once. Otherwise it waits on disk, and the queue claims more as runs end. A regular round
 * picks up the rest: retries that have come due, and what an earlier process left.
 */
public final class AfterWork implements AutoCloseable {
    /** With this many jobs waiting for one function, publishes that would add to them are refused. */
    static final long MAX_BACKLOG = 1_000_000;

    /** Traced runs that wait in memory for their turn. Any more join the backlog. */
    private static final int MAX_AHEAD = 64;

    private static final Logger LOG = LoggerFactory.getLogger(AfterWork.class);
    private static final Outcome NOT_STARTED = new Outcome.Failed(Outcome.Cause.UNAVAILABLE, "it could not be started");
    private static final long ROUND_NANOS = 200_000_000;
    private static final Duration FIRST_BACKOFF = Duration.ofSeconds(1);
    private static final Duration LONGEST_BACKOFF = Duration.ofMinutes(5);

    /** Where a new job goes. */
    private enum Place {
        RUNNING,
        /** Claimed, and next in turn. */
        AHEAD,
        BACKLOG
    }

    private final Deployments deployments;
    private final Invoker invoker;
    private final Jobs jobs;
    private final InstantSource clock;
    private final HeldTokens tokens = new HeldTokens();
    private final Loop loop = new Loop("after-work", this::round);
    private final Map<String, FunctionQueue> queues = new ConcurrentHashMap<>();
    /** Outcomes that the store failed to record. Each still counts as running, so their number is bounded. */
    private final Queue<Runnable> unrecorded = new ConcurrentLinkedQueue<>();

    private volatile boolean closed;

    AfterWork(Deployments deployments, Invoker invoker, Jobs jobs, InstantSource clock) {
        this.deployments = deployments;
        this.invoker = invoker;
        this.jobs = jobs;
        this.clock = ServerClock.steady(clock);
    }

    /** Resumes the jobs that are stored. */
    public AfterWork start() {
        loop.start();
        return this;
    }

    private long round() {
        for (int count = unrecorded.size(); count > 0; count--) {
            unrecorded.remove().run();
        }
        jobs.counts().forEach((function, counts) -> queueOf(function).claimIfFewerThan(counts.backlog()));
        return ROUND_NANOS;
    }

    /** Starts whatever is due, and says whether any job is then under way. */
    public boolean isBusy() {
        jobs.counts().keySet().forEach(function -> queueOf(function).claim());
        return queues.values().stream().anyMatch(FunctionQueue::isBusy);
    }

    /** Commits the message, if there is one, with a job for each function, and gives its timetoken. */
    CompletableFuture<Long> commit(
            List<DeployedFunction> functions,
            Event.Message event,
            Lineage lineage,
            @Nullable StoredMessage message,
            Duration retention) {
        for (DeployedFunction function : functions) {
            if (jobs.counts()
                            .getOrDefault(function.spec().name(), Jobs.Counts.NONE)
                            .backlog()
                    >= MAX_BACKLOG) {
                return CompletableFuture.failedFuture(
                        new StoreException("function '" + function.spec().name() + "' is too far behind"));
            }
        }
        Json context = new StoredEvent(invoker.redaction().forStorage(event), lineage.hops()).context();
        List<Place> places = new ArrayList<>();
        List<Jobs.Addition> additions = new ArrayList<>();
        for (DeployedFunction function : functions) {
            String name = function.spec().name();
            places.add(queueOf(name).reserve(function.spec().concurrency(), lineage.urgent()));
            additions.add(
                    new Jobs.Addition(new Jobs.Task(name, event.body(), context), places.getLast() != Place.BACKLOG));
        }
        return attempt(() -> jobs.add(additions, message, retention))
                .whenComplete((added, _) -> {
                    for (int i = 0; i < additions.size(); i++) {
                        Jobs.Task task = additions.get(i).task();
                        if (added == null) {
                            queueOf(task.function()).cancel(places.get(i));
                        } else {
                            begin(
                                    places.get(i),
                                    functions.get(i),
                                    new Jobs.Job(added.ids().get(i), task, 0),
                                    event,
                                    lineage);
                        }
                    }
                })
                .thenApply(Jobs.Added::timetoken);
    }

    /** Makes a failed result of whatever is thrown, an Error too, so that the place that the work holds is given up. */
    private static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> work) {
        try {
            return work.get();
        } catch (RuntimeException | Error e) {
            LOG.error("After work failed", e);
            return CompletableFuture.failedFuture(e);
        }
    }

    private void begin(Place place, DeployedFunction function, Jobs.Job job, Event.Message event, Lineage lineage) {
        tokens.hold(job.id(), event);
        FunctionQueue queue = queueOf(job.task().function());
        switch (place) {
            case RUNNING -> run(function, job, () -> invoke(function, event, lineage));
            case BACKLOG -> queue.claim();
            case AHEAD -> {
                CompletableFuture<Void> turn = new CompletableFuture<>();
                lineage.observer().waiting(turn);
                function.users().add();
                queue.putAhead(() -> {
                    run(function, job, () -> invoke(function, event, lineage));
                    function.users().remove();
                    turn.complete(null);
                });
            }
        }
    }

    private void run(DeployedFunction function, Jobs.Job job, Supplier<CompletableFuture<Outcome>> invocation) {
        var _ = attempt(invocation).exceptionally(_ -> NOT_STARTED).thenAccept(outcome -> {
            queueOf(job.task().function()).learnFrom(outcome);
            record(function, job, outcome);
        });
    }

    private void resume(DeployedFunction function, Jobs.Job job) {
        run(function, job, () -> {
            StoredEvent stored = StoredEvent.of(job.task());
            return invoke(
                    function,
                    tokens.restore(job.id(), stored.event()),
                    invoker.firstEvent().resumedAt(stored.hops()));
        });
    }

    /** Gives the outcome once the run has drained. */
    private CompletableFuture<Outcome> invoke(DeployedFunction function, Event.Message event, Lineage lineage) {
        FunctionCall call = invoker.invoke(function, event, lineage);
        return call.drainage().thenApply(_ -> withoutToken(event, call.outcome().resultNow()));
    }

    private static Outcome withoutToken(Event event, Outcome outcome) {
        return outcome instanceof Outcome.Failed failure
                ? new Outcome.Failed(failure.cause(), Redaction.hideToken(event, failure.details()))
                : outcome;
    }

    private void record(DeployedFunction function, Jobs.Job job, Outcome outcome) {
        var _ = attempt(() -> settle(function, job, outcome)).whenComplete((_, failure) -> {
            if (failure == null) {
                queueOf(job.task().function()).runEnded();
            } else {
                unrecorded.add(() -> record(function, job, outcome));
            }
        });
    }

    private static boolean wasRefused(Outcome.Failed failure) {
        return failure.cause() == Outcome.Cause.UNAVAILABLE || failure.cause() == Outcome.Cause.SUSPENDED;
    }

    private CompletableFuture<Void> settle(DeployedFunction function, Jobs.Job job, Outcome outcome) {
        if (!(outcome instanceof Outcome.Failed failure)) {
            tokens.forget(job.id());
            return jobs.complete(job);
        } else if (wasRefused(failure)) {
            return jobs.release(job, FIRST_BACKOFF);
        }
        Jobs.Job failed = new Jobs.Job(job.id(), job.task(), job.failures() + 1);
        Duration backoff = FIRST_BACKOFF.multipliedBy(1L << Math.min(job.failures(), 20));
        return failed.failures() > function.spec().retries()
                ? bury(failed, failure.details())
                : jobs.release(failed, backoff.compareTo(LONGEST_BACKOFF) < 0 ? backoff : LONGEST_BACKOFF);
    }

    private CompletableFuture<Void> bury(Jobs.Job job, String error) {
        tokens.forget(job.id());
        return jobs.bury(job, error).thenAccept(dropped -> {
            if (dropped > 0) {
                invoker.firstEvent().observer().droppedDeadLetters(job.task().function(), dropped);
            }
        });
    }

    private FunctionQueue queueOf(String function) {
        return queues.computeIfAbsent(function, FunctionQueue::new);
    }

    /** Starts no more runs. Those under way still record their ends, and the rest waits for the next start. */
    @Override
    public void close() {
        closed = true;
        loop.close();
    }

    private final class FunctionQueue {
        private final String name;

        // Guarded by this.
        private final RunWindow window = new RunWindow(clock);
        private final Queue<Runnable> ahead = new ArrayDeque<>();
        private @Nullable Integer concurrency;
        private int running;
        private int placesAhead;

        /** Places that are set aside for the claim that is under way. */
        private int placesClaimed;

        private boolean behind;
        private boolean claiming;
        private boolean wantedAgain;

        FunctionQueue(String name) {
            this.name = name;
        }

        synchronized boolean isBusy() {
            return running > 0 || claiming;
        }

        private int room() {
            return window.size(concurrency) - running - placesClaimed;
        }

        /** An {@code urgent} job passes the backlog and the window, but not the function's own setting. */
        synchronized Place reserve(@Nullable Integer setting, boolean urgent) {
            concurrency = setting;
            if (urgent
                    ? setting == null || running + placesClaimed < setting
                    : !behind && placesAhead == 0 && room() > 0 && !closed) {
                running++;
                return Place.RUNNING;
            } else if (urgent && placesAhead < MAX_AHEAD) {
                placesAhead++;
                return Place.AHEAD;
            }
            behind = true;
            return Place.BACKLOG;
        }

        /** The job that the place was reserved for was not stored. */
        void cancel(Place place) {
            synchronized (this) {
                running -= place == Place.RUNNING ? 1 : 0;
                placesAhead -= place == Place.AHEAD ? 1 : 0;
            }
            fillPlaces();
        }

        void putAhead(Runnable start) {
            synchronized (this) {
                ahead.add(start);
            }
            fillPlaces();
        }

        synchronized void learnFrom(Outcome outcome) {
            if (outcome instanceof Outcome.Failed failure && wasRefused(failure)) {
                window.refused(failure.cause() == Outcome.Cause.SUSPENDED);
            } else {
                window.ran();
            }
        }

        void runEnded() {
            synchronized (this) {
                running--;
            }
            fillPlaces();
        }

        private void fillPlaces() {
            startThoseAhead();
            if (isBehind()) {
                claim();
            }
        }

        private synchronized boolean isBehind() {
            return behind;
        }

        private void startThoseAhead() {
            for (Runnable start = nextAhead(); start != null; start = nextAhead()) {
                start.run();
            }
        }

        private synchronized @Nullable Runnable nextAhead() {
            if (ahead.isEmpty() || closed || (concurrency != null && running + placesClaimed >= concurrency)) {
                return null;
            }
            placesAhead--;
            running++;
            return ahead.remove();
        }

        void claimIfFewerThan(long backlog) {
            synchronized (this) {
                if (running >= backlog) {
                    return;
                }
            }
            claim();
        }

        /** The jobs of a function that is stopped, or not in this deployment, wait for it to come back. */
        void claim() {
            var _ = deployments
                    .using(
                            deployment -> deployment
                                    .named(name)
                                    .filter(function ->
                                            function.spec().trigger().isAfter())
                                    .map(this::claimFor)
                                    .orElseGet(() -> completedFuture(false)),
                            _ -> false)
                    .thenAccept(again -> {
                        if (again) {
                            claim();
                        }
                    });
        }

        /** Says whether there may be more to claim. */
        private CompletableFuture<Boolean> claimFor(DeployedFunction function) {
            int limit;
            synchronized (this) {
                concurrency = function.spec().concurrency();
                int room = room() - placesAhead;
                wantedAgain = claiming;
                if (claiming || closed || room <= 0) {
                    // So that the end of a run claims, and does not leave it to the next round.
                    behind |= !claiming;
                    return completedFuture(false);
                }
                claiming = true;
                // A queue that is flowing keeps places for new jobs, or looking for retries would put it behind.
                limit = behind ? room : Math.ceilDiv(room, 2);
                placesClaimed = limit;
            }

            return attempt(() -> jobs.claim(name, limit))
                    .handle((found, _) -> start(function, found == null ? List.of() : found));
        }

        private boolean start(DeployedFunction function, List<Jobs.Job> claimed) {
            boolean again;
            synchronized (this) {
                running += claimed.size();
                placesClaimed = 0;
                again = wantedAgain || !claimed.isEmpty();
                behind = again;
                wantedAgain = false;
            }
            try {
                claimed.forEach(job -> resume(function, job));
                startThoseAhead();
            } finally {
                synchronized (this) {
                    claiming = false;
                    again |= wantedAgain;
                }
            }
            return again;
        }
    }
}
