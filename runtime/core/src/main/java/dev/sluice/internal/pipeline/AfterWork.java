package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.Json;
import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * Runs After functions at least once. Their jobs are committed with the message, and forgotten only when a run has
 * drained.
 *
 * <p>Each function has a queue with room for so many runs. While there is room and nothing is waiting, a job is stored
 * already claimed and runs at once. Otherwise it waits on disk, and the queue claims more as runs end. A regular round
 * picks up the rest: retries that have come due, and what an earlier process left.
 */
public final class AfterWork implements AutoCloseable {
    /** With this many jobs waiting for one function, publishes that would add to them are refused. */
    static final long MAX_BACKLOG = 1_000_000;

    private static final int MAX_RUNNING = 1024;
    private static final long ROUND_NANOS = 200_000_000;
    private static final Duration FIRST_BACKOFF = Duration.ofSeconds(1);
    private static final Duration LONGEST_BACKOFF = Duration.ofMinutes(5);

    private final Deployments deployments;
    private final Invoker invoker;
    private final Jobs jobs;
    private final InstantSource clock;
    private final Loop loop = new Loop("after-work", this::round);
    private final Map<String, FunctionQueue> queues = new ConcurrentHashMap<>();
    /** Outcomes that the store failed to record. Each still counts as running, so their number is bounded. */
    private final Queue<Runnable> unrecorded = new ConcurrentLinkedQueue<>();

    private volatile boolean closed;

    AfterWork(Deployments deployments, Invoker invoker, Jobs jobs, InstantSource clock) {
        this.deployments = deployments;
        this.invoker = invoker;
        this.jobs = jobs;
        this.clock = clock;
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
        Json context = new StoredEvent(event, lineage.hops()).context();
        List<Jobs.Addition> additions = functions.stream()
                .map(function -> function.spec().name())
                .map(name -> new Jobs.Addition(
                        new Jobs.Task(name, event.body(), context),
                        queueOf(name).reserve(lineage.urgent())))
                .toList();
        return jobs.add(additions, message, retention)
                .whenComplete((added, _) -> {
                    for (int i = 0; i < additions.size(); i++) {
                        Jobs.Task task = additions.get(i).task();
                        if (!additions.get(i).claimed()) {
                            queueOf(task.function()).claim();
                        } else if (added == null) {
                            queueOf(task.function()).runEnded();
                        } else {
                            run(functions.get(i), new Jobs.Job(added.ids().get(i), task, 0), event, lineage);
                        }
                    }
                })
                .thenApply(Jobs.Added::timetoken);
    }

    private void run(DeployedFunction function, Jobs.Job job, Event.Message event, Lineage lineage) {
        FunctionCall call = invoker.invoke(function, event, lineage);
        var _ = call.drainage()
                .thenRun(() -> record(function, job, call.outcome().resultNow()));
    }

    private void record(DeployedFunction function, Jobs.Job job, Outcome outcome) {
        var _ = settle(function, job, outcome).whenComplete((_, failure) -> {
            if (failure == null) {
                queueOf(job.task().function()).runEnded();
            } else {
                unrecorded.add(() -> record(function, job, outcome));
            }
        });
    }

    private CompletableFuture<Void> settle(DeployedFunction function, Jobs.Job job, Outcome outcome) {
        if (!(outcome instanceof Outcome.Failed failure)) {
            return jobs.complete(job);
        } else if (failure.cause() == Outcome.Cause.UNAVAILABLE || failure.cause() == Outcome.Cause.SUSPENDED) {
            queueOf(job.task().function()).pause();
            return jobs.release(job, FIRST_BACKOFF);
        }
        Jobs.Job failed = new Jobs.Job(job.id(), job.task(), job.failures() + 1);
        Duration backoff = FIRST_BACKOFF.multipliedBy(1L << Math.min(job.failures(), 20));
        return failed.failures() > function.spec().retries()
                ? jobs.bury(failed, failure.details())
                : jobs.release(failed, backoff.compareTo(LONGEST_BACKOFF) < 0 ? backoff : LONGEST_BACKOFF);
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
        private int running;
        private boolean behind;
        private boolean claiming;
        private boolean wantedAgain;
        private Instant pausedUntil = Instant.MIN;

        FunctionQueue(String name) {
            this.name = name;
        }

        synchronized boolean isBusy() {
            return running > 0 || claiming;
        }

        synchronized boolean reserve(boolean urgent) {
            boolean reserved = urgent || (!behind && running < MAX_RUNNING && !closed);
            running += reserved ? 1 : 0;
            behind |= !reserved;
            return reserved;
        }

        /** The function cannot take work just now, so there is no use in going through its backlog. */
        synchronized void pause() {
            behind = true;
            pausedUntil = clock.instant().plus(FIRST_BACKOFF);
        }

        void runEnded() {
            boolean wanted;
            synchronized (this) {
                running--;
                wanted = behind;
            }
            if (wanted) {
                claim();
            }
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
            int room;
            synchronized (this) {
                room = MAX_RUNNING - running;
                wantedAgain = claiming;
                if (claiming || closed || room <= 0 || clock.instant().isBefore(pausedUntil)) {
                    return completedFuture(false);
                }
                claiming = true;
            }
            return jobs.claim(name, room).handle((found, _) -> start(function, found == null ? List.of() : found));
        }

        private boolean start(DeployedFunction function, List<Jobs.Job> claimed) {
            boolean again;
            synchronized (this) {
                running += claimed.size();
                again = wantedAgain || !claimed.isEmpty();
                behind = again;
                wantedAgain = false;
            }
            for (Jobs.Job job : claimed) {
                StoredEvent stored = StoredEvent.of(job.task());
                run(function, job, stored.event(), invoker.firstEvent().resumedAt(stored.hops()));
            }
            synchronized (this) {
                claiming = false;
                return again || wantedAgain;
            }
        }
    }
}
