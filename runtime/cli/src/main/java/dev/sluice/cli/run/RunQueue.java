package dev.sluice.cli.run;

import dev.sluice.internal.pipeline.Publishing;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Semaphore;

/**
 * The inputs of {@code sluice run} between reading and printing. Each job that ends starts the next one, on the
 * sandbox's own thread, so a steady stream costs no hand-off between threads for each message.
 */
final class RunQueue {
    /** How many small messages are read ahead. Large ones count for more. More would only burden the collector. */
    static final int WINDOW = 1024;

    private static final int BYTES_PER_PLACE = 4096;
    /** A job does not wake the printer when it ends, which would cost more than most jobs do. The printer looks. */
    private static final long LOOK_MILLIS = 2;

    private record Queued(RunJob job, int places) {}

    private final Publishing publishing;
    private final int maxRunning;
    private final Semaphore room = new Semaphore(WINDOW);

    // Guarded by this.
    private final Deque<Queued> unprinted = new ArrayDeque<>();
    private final Deque<RunJob> unstarted = new ArrayDeque<>();
    private int running;
    private boolean starting;
    private boolean ended;

    RunQueue(Publishing publishing, int maxRunning) {
        this.publishing = publishing;
        this.maxRunning = maxRunning;
    }

    /** Blocks while the window is full. */
    void add(RunJob job) {
        int places = 1 + job.message.bytes().length / BYTES_PER_PLACE;
        room.acquireUninterruptibly(places);
        synchronized (this) {
            if (unprinted.isEmpty()) {
                notifyAll();
            }
            unprinted.add(new Queued(job, places));
            if (!job.done.isDone()) {
                unstarted.add(job);
                startJobs();
            }
        }
    }

    synchronized void end() {
        ended = true;
        notifyAll();
    }

    /** The next jobs that are done, in order. Blocks until there is one; is empty when there will be no more. */
    synchronized List<RunJob> takeDone() throws InterruptedException {
        while (!nextIsDone() && !(ended && unprinted.isEmpty())) {
            wait(unprinted.isEmpty() ? 0 : LOOK_MILLIS);
        }
        List<RunJob> done = new ArrayList<>();
        int places = 0;
        while (nextIsDone()) {
            Queued next = unprinted.remove();
            done.add(next.job());
            places += next.places();
        }
        room.release(places);
        return done;
    }

    private boolean nextIsDone() {
        return !unprinted.isEmpty() && unprinted.getFirst().job().done.isDone();
    }

    private void startJobs() {
        // A job can end inside its own start, and this loop then goes on in place of a recursion.
        if (starting) {
            return;
        }
        starting = true;
        while (running < maxRunning && !unstarted.isEmpty()) {
            RunJob job = unstarted.remove();
            running++;
            var _ = job.done.thenRun(this::jobEnded);
            job.start(publishing);
        }
        starting = false;
    }

    private synchronized void jobEnded() {
        running--;
        startJobs();
    }
}
