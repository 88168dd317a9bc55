package dev.sluice.internal.store;

import dev.sluice.api.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Durable work: runs of After functions, windows and scheduled messages. A job waits until it is due, is claimed, and is
 * then completed, released to wait again, or buried as a dead letter. Claims end with the server that made them, or soon
 * after, so a crash loses nothing.
 *
 * <p>A function's jobs that share a lane go one at a time, oldest first: only the lane's head can be claimed, and the next
 * takes its place once it is completed, buried or deleted.
 */
public interface Jobs {
    /** A function keeps its newest dead letters, up to this many. */
    int MAX_DEAD_LETTERS = 10_000;

    /** Few enough jobs that changing them holds up nothing else. */
    int MAX_STEP = 500;

    /**
     * What a function is to be run on.
     *
     * @param context the pipeline's own
     * @param lane empty for none. It has no control characters
     */
    record Task(String function, Json message, Json context, String lane) {
        public Task(String function, Json message, Json context) {
            this(function, message, context, "");
        }

        public Task forFunction(String other) {
            return new Task(other, message, context, lane);
        }

        /** Roughly what storing it costs. */
        public long weight() {
            return 200L + message.bytes().length + context.bytes().length + lane.length();
        }
    }

    /**
     * A task to add with a {@link Commit}.
     *
     * @param claimed whether the caller would run it at once. It may, unless the task's lane is busy
     * @param everyMillis 0, or else the task's message joins its lane's window of this length. That is one job, which is
     *     due at the window's end and keeps the least of its messages' contexts, compared as bytes
     */
    record Addition(Task task, boolean claimed, long everyMillis) {
        public Addition(Task task, boolean claimed) {
            this(task, claimed, 0);
        }
    }

    /** When a scheduled job is due: after so many milliseconds, which setting the clock does not change, or at a Unix time. */
    record Due(long millis, boolean isTimeOfDay) {}

    /**
     * A stored task.
     *
     * @param failures the attempts that have failed so far
     * @param timetoken of the commit that added it, or 0 if that is not known
     * @param window null unless it is one. The task's message is then an array of the window's messages
     */
    record Job(
            long id,
            Task task,
            int failures,
            long timetoken,
            @Nullable Window window) {
        public Job withFailures(int count) {
            return new Job(id, task, count, timetoken, window);
        }

        public Job withTask(Task other) {
            return new Job(id, other, failures, timetoken, window);
        }
    }

    record DeadLetter(Job job, String error, Instant buriedAt) {}

    /** The backlog includes the jobs that are claimed. */
    record Counts(long backlog, long deadLetters) {
        public static final Counts NONE = new Counts(0, 0);
    }

    /** Which dead letters are meant: those that match each part that is given. */
    record Selection(@Nullable String function, @Nullable Long id) {}

    /** Adds a job in place of those in its lane, which go as by {@link #cancel}. */
    CompletableFuture<Void> schedule(Task task, Due due, long spared);

    /** Deletes the jobs of a lane, claimed or not, but for the one whose id is {@code spared}. Says whether there were any. */
    CompletableFuture<Boolean> cancel(String function, String lane, long spared);

    /** Up to {@code limit} of a function's jobs that are due, oldest first. Fewer may come although more are due. No message joins a window once it has been claimed. */
    CompletableFuture<List<Job>> claim(String function, int limit);

    /** Says whether another job has become the head of its lane. */
    CompletableFuture<Boolean> complete(Job job);

    /** Makes the job due again after {@code delay}, with its count of failures as given. */
    CompletableFuture<Void> release(Job job, Duration delay);

    /** Says how many older dead letters were deleted to make room. */
    CompletableFuture<Integer> bury(Job job, String error);

    /**
     * Hands some of a function's unclaimed jobs to another function, or deletes them if {@code heir} is null, and says
     * how many. One call is a step of up to {@link #MAX_STEP} jobs, so call it until it gives 0.
     */
    CompletableFuture<Integer> reassign(String function, @Nullable String heir);

    /** By function, as of this node's last commit. Other nodes' changes show a moment later. It does no I/O. */
    Map<String, Counts> counts();

    /** Those with ids above {@code after}, oldest first. Fewer than {@code limit} may come although there are more. */
    CompletableFuture<List<DeadLetter>> deadLetters(Selection selection, long after, int limit);

    /** Makes dead letters into jobs again, with no failures, and says how many. Each goes ahead of the newer jobs in its lane, but for one that is claimed. */
    CompletableFuture<Integer> replay(Selection selection);

    /** Deletes dead letters, and says how many. */
    CompletableFuture<Integer> drop(Selection selection);
}
