package dev.sluice.internal.pipeline;

import dev.sluice.internal.store.Jobs;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What the jobs of one name are run by. */
public interface JobHandler {
    /** Null if it adapts. */
    @Nullable
    Integer concurrency();

    int retries();

    /** Completes once the run has drained. */
    CompletableFuture<JobEnd> run(Jobs.Job job);
}
