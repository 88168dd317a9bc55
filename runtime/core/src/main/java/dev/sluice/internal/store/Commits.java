package dev.sluice.internal.store;

import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;

/** The one way in for messages and for the jobs that they cause. */
public interface Commits {
    /** How long a commit's key is remembered, counted from its timetoken. */
    Duration KEY_LIFE = Duration.ofHours(24);

    /** A job that was added, or the window that a message joined. */
    record Placed(long id, boolean claimed) {}

    /**
     * What came of a commit.
     *
     * @param timetoken later than any before it; for a repeated key, that of the first commit
     * @param stored false for a repeated key or position, or a claim that was lost
     * @param jobs one for each addition, if it was stored
     */
    record Committed(long timetoken, boolean stored, List<Placed> jobs) {
        public static Committed nothing(long timetoken) {
            return new Committed(timetoken, false, List.of());
        }
    }

    /** Fails with a {@link StoreFullException} if the commit's writer has no room left. */
    CompletableFuture<Committed> commit(Commit commit);

    /** That of the commit that had this key, if it is still remembered. */
    CompletableFuture<OptionalLong> timetokenOf(String key);

    /** Keys with timetokens below this are forgotten by {@code nowMillis}. */
    static long oldestRemembered(long nowMillis) {
        return Timetokens.ofMillis(nowMillis - KEY_LIFE.toMillis() + 1);
    }
}
