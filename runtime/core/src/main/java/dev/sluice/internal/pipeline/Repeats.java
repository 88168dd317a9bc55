package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.internal.concurrent.KeyedSequencer;
import dev.sluice.internal.store.Commits;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;

/**
 * Keeps a publish that repeats an idempotency key from running any function. The commit has the last word, since another
 * node may be taking the same key at the same time.
 */
public final class Repeats {
    private final Commits commits;
    private final KeyedSequencer sequencer = new KeyedSequencer();
    private final LongAdder count = new LongAdder();

    Repeats(Commits commits) {
        this.commits = commits;
    }

    /** Publishes unless the key has been used. A publish with the same key that is under way here is waited for. */
    CompletableFuture<Receipt> once(String key, Publication publication, Supplier<CompletableFuture<Receipt>> publish) {
        AtomicReference<Receipt> receipt = new AtomicReference<>();
        return sequencer
                .run(
                        key,
                        () -> commits.timetokenOf(key)
                                .thenCompose(first -> first.isPresent()
                                        ? completedFuture(new Receipt.Accepted(
                                                first.getAsLong(), publication.channel(), publication.message(), true))
                                        : publish.get())
                                .exceptionally(Refusal::notStored)
                                .thenAccept(receipt::set))
                .thenApply(_ -> {
                    Receipt result = Objects.requireNonNull(receipt.get());
                    count.add(result instanceof Receipt.Accepted accepted && accepted.isRepeat() ? 1 : 0);
                    return result;
                });
    }

    /** How many publishes this node has answered as repeats. */
    public long count() {
        return count.sum();
    }
}
