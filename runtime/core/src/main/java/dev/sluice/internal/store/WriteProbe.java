package dev.sluice.internal.store;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Proves that a backend takes writes. However many ask, it has at most one write under way. */
public final class WriteProbe {
    private final Backend backend;
    private final Duration patience;

    // Guarded by this.
    private CompletableFuture<?> write = CompletableFuture.allOf();
    private CompletableFuture<Boolean> answer = completedFuture(false);

    public WriteProbe(Backend backend, Duration patience) {
        this.backend = backend;
        this.patience = patience;
    }

    /** Whether a write commits in time. While one is overdue, the answer is no at once. */
    public synchronized CompletableFuture<Boolean> commits() {
        if (!backend.isReady()) {
            return completedFuture(false);
        }
        if (write.isDone()) {
            write = backend.tryWrite();
            answer = write.handle((_, failure) -> failure == null)
                    .completeOnTimeout(false, patience.toMillis(), TimeUnit.MILLISECONDS);
        }
        return answer;
    }
}
