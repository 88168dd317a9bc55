package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.Json;
import dev.sluice.internal.concurrent.LogThrottle;
import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.KeyPath;
import dev.sluice.internal.manifest.Trigger;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.Commits;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.Window;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs After functions, windows and scheduled messages, at least once. Each is a job, which is forgotten only when its run
 * has drained. A regular round picks up what no other event prompts: jobs that have come due, and what an earlier process
 * left.
 */
public final class AfterWork implements AutoCloseable {
    /** With this many jobs waiting for one function, publishes that would add to them are refused. */
    static final long MAX_BACKLOG = 1_000_000;

    /** Traced runs that wait in the store for their key. A trace of any more shows as incomplete. */
    private static final int MAX_WATCHED = 64;

    private static final Logger LOG = LoggerFactory.getLogger(AfterWork.class);

    /** How long work waits that was stored for another kind of trigger, before it is looked at again. */
    private static final Duration MISFIT_DELAY = Duration.ofMinutes(1);

    private static final long ROUND_NANOS = 200_000_000;

    /** A function that wants a message, with the message's key for it. */
    record Target(DeployedFunction function, Optional<Json> key) {}

    private record Watched(Lineage lineage, CompletableFuture<Void> turn) {}

    private final Deployments deployments;
    private final Invoker invoker;
    private final Jobs jobs;
    private final Commits commits;
    private final InstantSource clock;
    private final Map<String, JobHandler> handlers = new ConcurrentHashMap<>();
    private final HeldTokens tokens = new HeldTokens();
    private final LogThrottle misfitWarnings = new LogThrottle(Duration.ofMinutes(5));
    private final Loop loop = new Loop("after-work", this::round);
    private final Map<String, JobQueue> queues = new ConcurrentHashMap<>();
    private final SequencedMap<Long, Watched> watched = new ConcurrentSkipListMap<>();
    private volatile boolean closed;

    AfterWork(Deployments deployments, Invoker invoker, Services services) {
        this.deployments = deployments;
        this.invoker = invoker;
        this.jobs = services.backend().jobs();
        this.commits = services.backend().commits();
        this.clock = ServerClock.steady(services.clock());
        serve(ScheduledMessages.NAME, new ScheduledMessages(invoker));
    }

    /** Has the jobs of a name that is no function's run by {@code handler}. */
    public void serve(String name, JobHandler handler) {
        handlers.put(name, handler);
    }

    /** Its jobs wait from now on, unless another handler has taken the name. */
    public void stopServing(String name, JobHandler handler) {
        handlers.remove(name, handler);
    }

    /**
     * Stores a task as a dead letter. It is a job first, so a crash between the two steps costs only one more attempt.
     *
     * @param position is committed with it
     */
    public CompletableFuture<Void> bury(
            Jobs.Task task, int attempts, String error, Space.Writer writer, Commit.@Nullable Position position) {
        Commit commit =
                new Commit(null, Duration.ZERO, List.of(new Jobs.Addition(task, true)), writer, null, null, position);
        return commits.commit(commit).thenAccept(committed -> {
            if (committed.stored()) {
                long id = committed.jobs().getFirst().id();
                queueOf(task.function()).bury(new Jobs.Job(id, task, attempts - 1, committed.timetoken(), null), error);
            }
        });
    }

    /** Resumes the jobs that are stored. */
    public AfterWork start() {
        loop.start();
        return this;
    }

    private long round() {
        queues.values().forEach(JobQueue::recordAgain);
        jobs.counts().forEach((function, counts) -> queueOf(function).claimIfFewerThan(counts.backlog()));
        return ROUND_NANOS;
    }

    /** Starts whatever is due, and says whether any job is under way or has just been. */
    public boolean isBusy() {
        long before = finished();
        boolean wasBusy = queues.values().stream().anyMatch(JobQueue::isBusy);
        jobs.counts().keySet().forEach(function -> queueOf(function).claim());
        return wasBusy || queues.values().stream().anyMatch(JobQueue::isBusy) || finished() != before;
    }

    private long finished() {
        return queues.values().stream().mapToLong(JobQueue::finished).sum();
    }

    /** Makes the commit, with a job for each target. */
    CompletableFuture<Commits.Committed> commit(
            Commit commit, List<Target> targets, Event.Message event, Lineage lineage) {
        for (Target target : targets) {
            String name = target.function().spec().name();
            if (jobs.counts().getOrDefault(name, Jobs.Counts.NONE).backlog() >= MAX_BACKLOG) {
                return failedFuture(new StoreException("function '" + name + "' is too far behind"));
            }
        }
        List<Jobs.Task> tasks = tasksFor(targets, event, lineage);
        List<JobQueue.Place> places = new ArrayList<>(targets.size());
        List<Jobs.Addition> additions = new ArrayList<>(targets.size());
        for (Target target : targets) {
            FunctionSpec spec = target.function().spec();
            Duration every = spec.binding().every();
            places.add(
                    every == null
                            ? queueOf(spec.name()).reserve(spec.concurrency(), lineage.urgent())
                            : JobQueue.Place.BACKLOG);
            additions.add(new Jobs.Addition(
                    tasks.get(additions.size()),
                    places.getLast() != JobQueue.Place.BACKLOG,
                    every == null ? 0 : every.toMillis()));
        }
        return JobQueue.attempt(() -> commits.commit(commit.withJobs(additions)))
                .whenComplete((committed, _) -> {
                    for (int i = 0; i < targets.size(); i++) {
                        Jobs.Addition addition = additions.get(i);
                        if (committed == null || !committed.stored()) {
                            queueOf(addition.task().function()).cancel(places.get(i));
                        } else if (addition.everyMillis() > 0) {
                            lineage.observer()
                                    .windowed(
                                            addition.task().function(),
                                            keyOf(targets.get(i)),
                                            Window.around(committed.timetoken(), addition.everyMillis()));
                        } else {
                            Commits.Placed placed = committed.jobs().get(i);
                            Jobs.Job job = new Jobs.Job(placed.id(), addition.task(), 0, committed.timetoken(), null);
                            begin(
                                    places.get(i),
                                    placed.claimed(),
                                    targets.get(i).function(),
                                    job,
                                    event.committed(job.timetoken(), 1),
                                    lineage);
                        }
                    }
                });
    }

    private List<Jobs.Task> tasksFor(List<Target> targets, Event.Message event, Lineage lineage) {
        List<Jobs.Task> tasks = new ArrayList<>(targets.size());
        Json ofRuns = null;
        for (Target target : targets) {
            FunctionSpec spec = target.function().spec();
            String lane = target.key().map(KeyPath::identify).orElse("");
            Duration every = spec.binding().every();
            if (every == null) {
                ofRuns = ofRuns != null
                        ? ofRuns
                        : new StoredEvent(invoker.redaction().forStorage(event), lineage, null).context();
                tasks.add(new Jobs.Task(spec.name(), event.body(), ofRuns, lane));
            } else {
                // With the length in the lane, a change to it does not put short windows behind a long one that is
                // open.
                Json context = new StoredEvent(event.from(Sender.LOCAL), lineage, keyOf(target)).context();
                tasks.add(new Jobs.Task(spec.name(), event.body(), context, every.toMillis() + "/" + lane));
            }
        }
        return tasks;
    }

    private static Json keyOf(Target target) {
        return target.key().orElse(Json.NULL);
    }

    private void begin(
            JobQueue.Place place,
            boolean claimed,
            DeployedFunction function,
            Jobs.Job job,
            Event.Message event,
            Lineage lineage) {
        tokens.hold(job.id(), event);
        JobQueue queue = queueOf(job.task().function());
        Runnable run = () -> queue.run(job, function.spec().retries(), () -> invoke(function, event, lineage));
        if (!claimed) {
            if (lineage.urgent()) {
                watch(job, lineage);
            }
            queue.cancel(place);
        } else if (place == JobQueue.Place.RUNNING) {
            run.run();
        } else {
            CompletableFuture<Void> turn = new CompletableFuture<>();
            lineage.observer().waiting(turn);
            function.users().add();
            queue.putAhead(() -> {
                run.run();
                function.users().remove();
                turn.complete(null);
            });
        }
    }

    private void watch(Jobs.Job job, Lineage lineage) {
        Watched waiting = new Watched(lineage, new CompletableFuture<>());
        lineage.observer().waiting(waiting.turn());
        watched.put(job.id(), waiting);
        if (watched.size() > MAX_WATCHED) {
            watched.pollFirstEntry();
        }
    }

    private CompletableFuture<JobEnd> resume(DeployedFunction function, Jobs.Job job) {
        StoredEvent stored = StoredEvent.of(job.task());
        Window window = job.window();
        if ((window != null) != (function.spec().trigger() == Trigger.WINDOW)) {
            if (misfitWarnings.mayLog()) {
                LOG.warn(
                        "Function '{}' has {} waiting, which its trigger {} cannot take. They are kept: deploy the old"
                                + " trigger, or stop the function and move or drop its backlog",
                        function.spec().name(),
                        window == null ? "single messages" : "windows",
                        function.spec().trigger());
            }
            return completedFuture(new JobEnd.Postponed(MISFIT_DELAY));
        }
        int attempt = job.failures() + 1;
        Event event = window == null
                ? tokens.restore(job.id(), stored.event()).committed(job.timetoken(), attempt)
                : new Event.ClosedWindow(
                        stored.key(),
                        window.start(),
                        window.end(),
                        window.part(),
                        window.last(),
                        job.task().message().bytes(),
                        attempt);
        Watched traced = watched.remove(job.id());
        CompletableFuture<JobEnd> outcome =
                invoke(function, event, traced == null ? stored.resume(invoker.firstEvent()) : traced.lineage());
        if (traced != null) {
            traced.turn().complete(null);
        }
        return outcome;
    }

    /** Gives the outcome once the run has drained. */
    private CompletableFuture<JobEnd> invoke(DeployedFunction function, Event event, Lineage lineage) {
        FunctionCall call = invoker.invoke(function, event, lineage);
        return call.drainage()
                .thenApply(
                        _ -> new JobEnd.Ran(withoutToken(event, call.outcome().resultNow())));
    }

    private static Outcome withoutToken(Event event, Outcome outcome) {
        return outcome instanceof Outcome.Failed failure
                ? new Outcome.Failed(failure.cause(), Redaction.hideToken(event, failure.details()))
                : outcome;
    }

    private JobQueue queueOf(String function) {
        JobQueue queue = queues.computeIfAbsent(function, _ -> new JobQueue(function, jobs, clock, new QueueOwner()));
        if (closed) {
            queue.close();
        }
        return queue;
    }

    /** Starts no more runs. Those under way still record their ends, and the rest waits for the next start. */
    @Override
    public void close() {
        closed = true;
        queues.values().forEach(JobQueue::close);
        loop.close();
    }

    private final class QueueOwner implements JobQueue.Owner {
        @Override
        public CompletableFuture<Boolean> withHandler(
                String name, Function<JobHandler, CompletableFuture<Boolean>> work) {
            JobHandler handler = handlers.get(name);
            return deployments.using(
                    deployment -> handler != null
                            ? work.apply(handler)
                            : deployment
                                    .named(name)
                                    .filter(function ->
                                            function.spec().trigger().isAfter())
                                    .map(function -> work.apply(new FunctionHandler(function)))
                                    .orElseGet(() -> completedFuture(false)),
                    _ -> false);
        }

        @Override
        public void ended(Jobs.Job job, int droppedDeadLetters) {
            tokens.forget(job.id());
            if (droppedDeadLetters > 0) {
                invoker.firstEvent().observer().droppedDeadLetters(job.task().function(), droppedDeadLetters);
            }
        }
    }

    private final class FunctionHandler implements JobHandler {
        private final DeployedFunction function;

        FunctionHandler(DeployedFunction function) {
            this.function = function;
        }

        @Override
        public @Nullable Integer concurrency() {
            return function.spec().concurrency();
        }

        @Override
        public int retries() {
            return function.spec().retries();
        }

        @Override
        public CompletableFuture<JobEnd> run(Jobs.Job job) {
            return resume(function, job);
        }
    }
}
