package dev.sluice.internal.store;

import dev.sluice.api.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The work of After functions, kept until it is done. A job waits, is claimed, and is then completed, released to wait
 * again, or buried as a dead letter. Claims end with the server that made them, or soon after, so a crash loses
 * nothing.
 */
public interface Jobs {
    /** A function keeps its newest dead letters, up to this many. */
    int MAX_DEAD_LETTERS = 10_000;

    /** Few enough jobs that changing them holds up nothing else. */
    int MAX_STEP = 500;

    /** What a function is to be run on. {@code context} is the pipeline's own. */
    record Task(String function, Json message, Json context) {}

    /** A task to add, already {@code claimed} if the caller is going to run it at once. */
    record Addition(Task task, boolean claimed) {}

    /** The message's timetoken, or 0 if there was none, and the jobs' ids in order. */
    record Added(long timetoken, List<Long> ids) {}

    /** {@code failures} counts the attempts that have failed so far. */
    record Job(long id, Task task, int failures) {}

    record DeadLetter(Job job, String error, Instant buriedAt) {}

    /** The backlog includes the jobs that are claimed. */
    record Counts(long backlog, long deadLetters) {
        public static final Counts NONE = new Counts(0, 0);
    }

    /** Which dead letters are meant: those that match each part that is given. */
    record Selection(@Nullable String function, @Nullable Long id) {}

    /** Commits the jobs and appends the message, if there is one: all of it or none. */
    CompletableFuture<Added> add(List<Addition> additions, @Nullable StoredMessage message, Duration retention);

    /** Up to {@code limit} of a function's jobs that are due, oldest first. Fewer may come although more are due. */
    CompletableFuture<List<Job>> claim(String function, int limit);

    CompletableFuture<Void> complete(Job job);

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

    /** Makes dead letters into jobs again, with no failures, and says how many. */
    CompletableFuture<Integer> replay(Selection selection);

    /** Deletes dead letters, and says how many. */
    CompletableFuture<Integer> drop(Selection selection);
}
