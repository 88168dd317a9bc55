package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.store.Jobs;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the jobs of one name, as many at once as its {@link RunWindow} has places for, and records how each ended.
 *
 * <p>While there is room and nothing is waiting, a new job is stored already claimed and runs at once. Otherwise it waits
 * in the store, and the queue claims more as runs end. It belongs to the name, so runs count against it whichever
 * deployment started them.
 */
final class JobQueue {
    private static final Logger LOG = LoggerFactory.getLogger(JobQueue.class);

    /** Traced runs that wait in memory for their turn. Any more join the backlog. */
    private static final int MAX_AHEAD = 64;

    private static final JobEnd NOT_STARTED =
            new JobEnd.Ran(new Outcome.Failed(Outcome.Cause.UNAVAILABLE, "it could not be started"));
    private static final Duration FIRST_BACKOFF = Duration.ofSeconds(1);
    private static final Duration LONGEST_BACKOFF = Duration.ofMinutes(5);

    /** Where a new job goes. */
    enum Place {
        RUNNING,
        /** Claimed, and next in turn. */
        AHEAD,
        BACKLOG
    }

    /** What a queue needs of its owner. */
    interface Owner {
        /** Does work with what runs that name's jobs just now, and gives its result. With no such handler it gives false. */
        CompletableFuture<Boolean> withHandler(String name, Function<JobHandler, CompletableFuture<Boolean>> work);

        /** The job will not be run again. */
        void ended(Jobs.Job job, int droppedDeadLetters);
    }

    private final String name;
    private final Jobs jobs;
    private final Owner owner;

    /** Outcomes that the store failed to record. Each still counts as running, so their number is bounded. */
    private final Queue<Runnable> unrecorded = new ConcurrentLinkedQueue<>();

    // Guarded by this.
    private final RunWindow window;
    private final Queue<Runnable> ahead = new ArrayDeque<>();
    private @Nullable Integer concurrency;
    private int running;
    private long finished;
    private int placesAhead;

    /** Places that are set aside for the claim that is under way. */
    private int placesClaimed;

    private boolean behind;
    private boolean claiming;
    private boolean wantedAgain;
    private boolean closed;

    JobQueue(String name, Jobs jobs, InstantSource clock, Owner owner) {
        this.name = name;
        this.jobs = jobs;
        this.window = new RunWindow(clock);
        this.owner = owner;
    }

    synchronized boolean isBusy() {
        return running > 0 || claiming;
    }

    /** How many runs have ended. */
    synchronized long finished() {
        return finished;
    }

    /** Starts no more runs. Those under way still record their ends. */
    synchronized void close() {
        closed = true;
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

    /** The job that the place was reserved for was not stored, or waits in the store after all. */
    void cancel(Place place) {
        synchronized (this) {
            running -= place == Place.RUNNING ? 1 : 0;
            placesAhead -= place == Place.AHEAD ? 1 : 0;
        }
        fillPlaces(false);
    }

    void putAhead(Runnable start) {
        synchronized (this) {
            ahead.add(start);
        }
        fillPlaces(false);
    }

    /** For a job that has a place among those that are running. */
    void run(Jobs.Job job, int retries, Supplier<CompletableFuture<JobEnd>> work) {
        var _ = attempt(work).exceptionally(_ -> NOT_STARTED).thenAccept(end -> {
            learnFrom(end);
            record(job, retries, end);
        });
    }

    /** For a job that was stored claimed, and has no place since it is not to run. */
    void bury(Jobs.Job job, String error) {
        synchronized (this) {
            running++;
        }
        record(job, 0, new JobEnd.Ran(new Outcome.Failed(Outcome.Cause.BAD_RESULT, error)));
    }

    /** Makes a failed result of whatever is thrown, an Error too, so that the place that the work holds is given up. */
    static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> work) {
        try {
            return work.get();
        } catch (RuntimeException | Error e) {
            LOG.error("After work failed", e);
            return CompletableFuture.failedFuture(e);
        }
    }

    private synchronized void learnFrom(JobEnd end) {
        finished++;
        if (end instanceof JobEnd.Ran(Outcome.Failed failure) && wasRefused(failure)) {
            window.refused(failure.cause() == Outcome.Cause.SUSPENDED);
        } else {
            window.ran();
        }
    }

    private static boolean wasRefused(Outcome.Failed failure) {
        return failure.cause() == Outcome.Cause.UNAVAILABLE || failure.cause() == Outcome.Cause.SUSPENDED;
    }

    private void record(Jobs.Job job, int retries, JobEnd end) {
        var _ = attempt(() -> switch (end) {
                    case JobEnd.Ran(Outcome outcome) -> settle(job, retries, outcome);
                    case JobEnd.Postponed(Duration delay) ->
                        jobs.release(job, delay).thenApply(_ -> false);
                    case JobEnd.Completed _ -> completedFuture(false);
                })
                .whenComplete((freedAnother, failure) -> {
                    if (failure != null) {
                        unrecorded.add(() -> record(job, retries, end));
                        return;
                    }
                    synchronized (this) {
                        running--;
                    }
                    fillPlaces(freedAnother);
                });
    }

    /** Says whether another job of its lane may now be free to run. */
    private CompletableFuture<Boolean> settle(Jobs.Job job, int retries, Outcome outcome) {
        if (!(outcome instanceof Outcome.Failed failure)) {
            owner.ended(job, 0);
            return jobs.complete(job);
        } else if (wasRefused(failure)) {
            return jobs.release(job, FIRST_BACKOFF).thenApply(_ -> false);
        }
        Jobs.Job failed = job.withFailures(job.failures() + 1);
        if (failed.failures() > retries) {
            return jobs.bury(failed, failure.details()).thenApply(dropped -> {
                owner.ended(job, dropped);
                return !job.task().lane().isEmpty();
            });
        }
        Duration backoff = FIRST_BACKOFF.multipliedBy(1L << Math.min(job.failures(), 20));
        return jobs.release(failed, backoff.compareTo(LONGEST_BACKOFF) < 0 ? backoff : LONGEST_BACKOFF)
                .thenApply(_ -> false);
    }

    void recordAgain() {
        for (int count = unrecorded.size(); count > 0; count--) {
            unrecorded.remove().run();
        }
    }

    private void fillPlaces(boolean moreIsDue) {
        startThoseAhead();
        if (moreIsDue || isBehind()) {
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
        // A store in memory answers at once, and a long backlog must not become a deep stack.
        CompletableFuture<Boolean> again;
        do {
            again = owner.withHandler(name, this::claimFor);
        } while (again.state() == Future.State.SUCCESS && again.resultNow());
        var _ = again.thenAccept(more -> {
            if (more) {
                claim();
            }
        });
    }

    /** Says whether there may be more to claim. */
    private CompletableFuture<Boolean> claimFor(JobHandler handler) {
        int limit;
        synchronized (this) {
            concurrency = handler.concurrency();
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
                .handle((found, _) -> start(handler, found == null ? List.of() : found));
    }

    private boolean start(JobHandler handler, List<Jobs.Job> claimed) {
        boolean again;
        synchronized (this) {
            running += claimed.size();
            placesClaimed = 0;
            again = wantedAgain || !claimed.isEmpty();
            behind = again;
            wantedAgain = false;
        }
        try {
            claimed.forEach(job -> run(job, handler.retries(), () -> handler.run(job)));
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
