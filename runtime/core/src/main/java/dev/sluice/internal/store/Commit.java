package dev.sluice.internal.store;

import dev.sluice.api.Json;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * All that one publish stores, together or not at all.
 *
 * @param message null for a fire, which leaves only jobs
 * @param key if a commit of the last {@link Commits#KEY_LIFE} had it too, nothing is stored
 * @param completes a job that this node has claimed, and that this commit ends. If the claim is lost, nothing is stored.
 *     It takes the room of that job, so a full store does not refuse it
 * @param position how far a source has come with this commit
 */
public record Commit(
        @Nullable StoredMessage message,
        Duration retention,
        List<Jobs.Addition> jobs,
        Space.Writer writer,
        @Nullable String key,
        Jobs.@Nullable Job completes,
        @Nullable Position position) {

    /**
     * A number that only rises, kept as a row of the table {@link #TABLE}, whose watchers need not hear of it. If the row
     * has reached {@code value} already, nothing is stored.
     *
     * @param value up to 2^53
     * @param after the value of a commit that was made just before, or {@link #NONE}. This one fails unless the row has
     *     reached that, so commits can be under way together and still none overtakes one that failed
     */
    public record Position(String key, long value, long after) {
        public static final String TABLE = "positions";
        public static final long NONE = -1;

        public static long of(Optional<Json> row) {
            return row.map(number -> Long.parseLong(number.toString())).orElse(NONE);
        }

        public static StoreException outOfTurn() {
            return new StoreException("an earlier message of its source was not stored");
        }

        /** Whether a row at {@code reached} makes the commit a repeat. Throws if the commit is out of turn. */
        public boolean isRepeatAt(long reached) {
            if (reached < after) {
                throw outOfTurn();
            }
            return reached >= value;
        }

        public Json toRow() {
            return Json.trusted(Long.toString(value));
        }
    }

    public Commit(
            @Nullable StoredMessage message,
            Duration retention,
            List<Jobs.Addition> jobs,
            Space.Writer writer,
            @Nullable String key,
            Jobs.@Nullable Job completes) {
        this(message, retention, jobs, writer, key, completes, null);
    }

    /** Of a client's message that nothing else goes with. */
    public static Commit of(StoredMessage message, Duration retention) {
        return new Commit(message, retention, List.of(), Space.Writer.CLIENT, null, null);
    }

    public Commit withJobs(List<Jobs.Addition> additions) {
        return new Commit(message, retention, additions, writer, key, completes, position);
    }

    public Commit at(@Nullable Position reached) {
        return new Commit(message, retention, jobs, writer, key, completes, reached);
    }

    /** Roughly what it adds to the store. */
    public long weight() {
        long weight = (message == null ? 0 : message.weight()) + (key == null ? 0L : key.length());
        for (Jobs.Addition addition : jobs) {
            weight += addition.task().weight();
        }
        return weight;
    }
}
