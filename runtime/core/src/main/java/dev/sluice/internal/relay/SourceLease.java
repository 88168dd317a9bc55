package dev.sluice.internal.relay;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.store.Table;
import java.time.InstantSource;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the node for a source that only one may run, on the terms of a {@link SinkCursor}. One thread uses it, and it
 * never makes that thread wait for the store, since a node that is cut off must still let go in time.
 */
final class SourceLease {
    private static final String TABLE = "source-leases";
    private static final long ASK_MILLIS = 500;

    private final String name;
    private final Table table;
    private final InstantSource clock;
    private final Wakeup wakeup;
    private final String node = UUID.randomUUID().toString();
    private CompletableFuture<?> claim = completedFuture(null);
    private long claimedAt = Wakeup.millis() - SinkCursor.RENEW_MILLIS;
    private volatile long heldUntil = Long.MIN_VALUE;
    private volatile boolean elsewhere;

    /** {@code wakeup} is woken when the lease is won. */
    SourceLease(String name, RelayParts parts, Wakeup wakeup) {
        this.name = name;
        this.table = parts.backend().table(TABLE);
        this.clock = parts.services().clock();
        this.wakeup = wakeup;
    }

    /** Begins to take or renew it, if that is due, and says whether this node holds it just now. */
    boolean tend() {
        long now = Wakeup.millis();
        boolean held = now < heldUntil;
        if (claim.isDone() && now - claimedAt >= (held ? SinkCursor.RENEW_MILLIS : ASK_MILLIS)) {
            claimedAt = now;
            // The store logs a failure, and the lease then runs out.
            claim = table.get(name).thenCompose(row -> claim(row.orElse(null))).thenAccept(won -> {
                heldUntil = won ? now + SinkCursor.LEASE_MILLIS - SinkCursor.MARGIN_MILLIS : Long.MIN_VALUE;
                elsewhere = !won;
                if (won != held) {
                    wakeup.wake();
                }
            });
        }
        return held;
    }

    /** Whether another node was last seen to have it. */
    boolean isElsewhere() {
        return elsewhere;
    }

    private CompletableFuture<Boolean> claim(@Nullable Json row) {
        if (row != null && !isOurs(row) && field(row, "until").asLong() > clock.millis()) {
            return completedFuture(false);
        }
        return table.compareAndSet(name, row, JsonOutput.object(out -> {
            out.writeStringField("runner", node);
            out.writeNumberField("until", clock.millis() + SinkCursor.LEASE_MILLIS);
        }));
    }

    private boolean isOurs(Json row) {
        return field(row, "runner").asText().equals(node);
    }

    private static JsonNode field(Json row, String name) {
        return JsonTrees.read(row).orElseThrow().path(name);
    }

    /** Hands the source on to other nodes, once its client has closed. It blocks, briefly. */
    void release() {
        var _ = claim.thenCompose(_ -> table.get(name))
                .thenCompose(row -> row.filter(this::isOurs).isPresent()
                        ? table.compareAndSet(name, row.get(), null)
                        : completedFuture(false))
                .exceptionally(_ -> false)
                .completeOnTimeout(false, SinkCursor.MARGIN_MILLIS, TimeUnit.MILLISECONDS)
                .join();
    }
}
