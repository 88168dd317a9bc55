package dev.sluice.internal.pipeline;

import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.StoredMessage;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Decides when a message that has passed its schema and its Before functions is committed, and whether. */
@FunctionalInterface
public interface CommitGate {
    /**
     * A message at the gate.
     *
     * @param followers the After functions and windows that want it
     * @param commit commits it, with a position or none. If the store refuses, it may be called again
     */
    record Passed(
            StoredMessage message,
            List<String> followers,
            Function<Commit.@Nullable Position, CompletableFuture<Receipt>> commit) {}

    /** Gives the publish its result. The deployment is held until then. It must not block. */
    CompletableFuture<Receipt> reached(Passed passed);
}
