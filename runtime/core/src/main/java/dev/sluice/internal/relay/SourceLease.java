package dev.sluice.internal.relay;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Tends the {@link RelayLease} of a source that only one node may run. One thread uses it, and it never makes that thread wait
 * for the store, since a node that is cut off must still let go in time.
 */
final class SourceLease {
    private static final String TABLE = "source-leases";

    private final RelayLease lease;
    private final Wakeup wakeup;
    private CompletableFuture<?> claim = completedFuture(null);
    private long claimedAt = Wakeup.millis() - RelayLease.RENEW_MILLIS;

    /** {@code wakeup} is woken when the lease is won or lost. */
    SourceLease(String name, RelayParts parts, Wakeup wakeup) {
        this.lease = new RelayLease(TABLE, name, parts);
        this.wakeup = wakeup;
    }

    /** Begins to take or renew it, if that is due, and says whether this node holds it just now. */
    boolean tend() {
        long now = Wakeup.millis();
        boolean held = lease.isHeld();
        if (claim.isDone() && now - claimedAt >= (held ? RelayLease.RENEW_MILLIS : RelayLease.ASK_MILLIS)) {
            claimedAt = now;
            // The store logs a failure, and the lease then runs out.
            claim = lease.read()
                    .thenCompose(row -> lease.take(row.orElse(null), _ -> {}))
                    .thenAccept(won -> {
                        if (won != held) {
                            wakeup.wake();
                        }
                    });
        }
        return held;
    }

    boolean isElsewhere() {
        return lease.isElsewhere();
    }

    /** Hands the source on to other nodes, once its client has closed. It blocks, briefly. */
    void release() {
        var _ = claim.exceptionally(_ -> null)
                .thenCompose(_ -> lease.release(_ -> {}))
                .exceptionally(_ -> false)
                .completeOnTimeout(false, RelayLease.MARGIN_MILLIS, TimeUnit.MILLISECONDS)
                .join();
    }
}
