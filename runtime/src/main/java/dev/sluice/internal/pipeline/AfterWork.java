package dev.sluice.internal.pipeline;

import dev.sluice.api.Json;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Runs After functions at least once. Their jobs are committed with the message, and forgotten only when a run has
 * drained.
 *
 * <p>Each function has a lane with room for so many runs. While there is room and nothing is waiting, a job is stored
 * already claimed and runs at once. Otherwise it waits on disk, and the lane claims more as runs end. A regular round
 * picks up the rest: retries that have come due, and what an earlier process left.
 */
public final class AfterWork implements AutoCloseable {
    /** With this many jobs waiting for one function, publishes that would add to them are refused. */
    static final long MAX_BACKLOG = 1_000_000;

    private static final int MAX_RUNNING = 1024;
    private static final long ROUND_NANOS = 200_000_000;
    private static final Duration FIRST_BACKOFF = Duration.ofSeconds(1);
    private static final Duration LONGEST_BACKOFF = Duration.ofMinutes(5);

    private final Pipeline pipeline;
    private final Jobs jobs;
    private final Observer observer;
    private final Map<String, FunctionQueue> lanes = new ConcurrentHashMap<>();
    /** What could not be recorded while the store was failing. Their jobs hold their places, which bounds these. */
    private final Queue<Runnable> unrecorded = new ConcurrentLinkedQueue<>();

    private volatile boolean closed;

    AfterWork(Pipeline pipeline, Jobs jobs, Observer observer) {
        this.pipeline = pipeline;
        this.jobs = jobs;
        this.observer = observer;
    }

    void start() {
        Thread.ofPlatform().name("after-work").daemon().start(() -> {
            while (!closed) {
                for (int count = unrecorded.size(); count > 0; count--) {
                    unrecorded.remove().run();
                }
                jobs.counts().forEach((function, counts) -> lane(function).claimIfFewerThan(counts.backlog()));
                LockSupport.parkNanos(ROUND_NANOS);
            }
        });
    }

    /** Commits the message, if there is one, with a job for each function, and gives its timetoken. */
    CompletableFuture<Long> commit(
            List<DeployedFunction> functions,
            StoredEvent event,
            Observer watcher,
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
        Json context = event.context();
        // Whoever brought an observer of their own is waiting to see these runs.
        boolean urgent = !watcher.equals(observer);
        List<Jobs.Addition> additions = functions.stream()
                .map(function -> function.spec().name())
                .map(name -> new Jobs.Addition(
                        new Jobs.Task(name, event.event().body(), context),
                        lane(name).reserve(urgent)))
                .toList();
        return jobs.add(additions, message, retention)
                .whenComplete((added, _) -> {
                    for (int i = 0; i < additions.size(); i++) {
                        Jobs.Task task = additions.get(i).task();
                        if (!additions.get(i).claimed()) {
                            lane(task.function()).claim();
                        } else if (added == null) {
                            lane(task.function()).vacate();
                        } else {
                            run(functions.get(i), new Jobs.Job(added.ids().get(i), task, 0), event, watcher);
                        }
                    }
                })
                .thenApply(Jobs.Added::timetoken);
    }

    private void run(DeployedFunction function, Jobs.Job job, StoredEvent event, Observer watcher) {
        FunctionCall call = pipeline.invoke(function, event.event(), event.hops(), watcher);
        var _ = call.drainage()
                .thenRun(() -> record(function, job, call.outcome().resultNow()));
    }

    private void record(DeployedFunction function, Jobs.Job job, Outcome outcome) {
        var _ = settle(function, job, outcome).whenComplete((_, failure) -> {
            if (failure == null) {
                lane(job.task().function()).vacate();
            } else {
                unrecorded.add(() -> record(function, job, outcome));
            }
        });
    }

    private CompletableFuture<Void> settle(DeployedFunction function, Jobs.Job job, Outcome outcome) {
        if (!(outcome instanceof Outcome.Failed failure)) {
            return jobs.complete(job);
        } else if (failure.cause() == Outcome.Cause.UNAVAILABLE || failure.cause() == Outcome.Cause.SUSPENDED) {
            lane(job.task().function()).rest();
            return jobs.release(job, FIRST_BACKOFF);
        }
        Jobs.Job failed = new Jobs.Job(job.id(), job.task(), job.failures() + 1);
        Duration backoff = FIRST_BACKOFF.multipliedBy(1L << Math.min(job.failures(), 20));
        return failed.failures() > function.spec().retries()
                ? jobs.bury(failed, failure.details())
                : jobs.release(failed, backoff.compareTo(LONGEST_BACKOFF) < 0 ? backoff : LONGEST_BACKOFF);
    }

    private FunctionQueue lane(String function) {
        return lanes.computeIfAbsent(function, FunctionQueue::new);
    }

    /** Starts no more runs. Those under way still record their ends, and the rest waits for the next start. */
    @Override
    public void close() {
        closed = true;
    }

    private final class FunctionQueue {
        private final String name;

        // Guarded by this.
        private int running;
        private boolean behind;
        private boolean claiming;
        private boolean wantedAgain;
        private Instant restingUntil = Instant.MIN;

        FunctionQueue(String name) {
            this.name = name;
        }

        synchronized boolean reserve(boolean urgent) {
            boolean reserved = urgent || (!behind && running < MAX_RUNNING && !closed);
            running += reserved ? 1 : 0;
            behind |= !reserved;
            return reserved;
        }

        /** The function cannot take work just now, so there is no use in going through its backlog. */
        synchronized void rest() {
            behind = true;
            restingUntil = pipeline.services().clock().instant().plus(FIRST_BACKOFF);
        }

        void vacate() {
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
            DeployedFunction function = pipeline.functions().stream()
                    .filter(each -> each.spec().name().equals(name)
                            && each.spec().trigger().isAfter())
                    .findFirst()
                    .orElse(null);
            int room;
            synchronized (this) {
                room = MAX_RUNNING - running;
                wantedAgain = claiming;
                if (function == null
                        || claiming
                        || closed
                        || room <= 0
                        || pipeline.services().clock().instant().isBefore(restingUntil)) {
                    return;
                }
                claiming = true;
            }
            var _ = jobs.claim(name, room)
                    .whenComplete((found, _) -> start(function, found == null ? List.of() : found));
        }

        private void start(DeployedFunction function, List<Jobs.Job> claimed) {
            boolean again;
            synchronized (this) {
                running += claimed.size();
                again = wantedAgain || !claimed.isEmpty();
                behind = again;
                wantedAgain = false;
            }
            claimed.forEach(job -> run(function, job, StoredEvent.of(job.task()), observer));
            synchronized (this) {
                claiming = false;
                again |= wantedAgain;
            }
            if (again) {
                claim();
            }
        }
    }
}
