package dev.sluice.internal.store;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that one publish stores, together or not at all.
 *
 * @param message null for a fire, which leaves only jobs
 * @param key if a commit of the last {@link Commits#KEY_LIFE} had it too, nothing is stored
 * @param completes a job that this node has claimed, and that this commit ends. If the claim is lost, nothing is stored.
 *     It takes the room of that job, so a full store does not refuse it
 */
public record Commit(
        @Nullable StoredMessage message,
        Duration retention,
        List<Jobs.Addition> jobs,
        Space.Writer writer,
        @Nullable String key,
        Jobs.@Nullable Job completes) {

    /** Of a client's message that nothing else goes with. */
    public static Commit of(StoredMessage message, Duration retention) {
        return new Commit(message, retention, List.of(), Space.Writer.CLIENT, null, null);
    }

    public Commit withJobs(List<Jobs.Addition> additions) {
        return new Commit(message, retention, additions, writer, key, completes);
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
