package dev.sluice.internal.relay;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.store.Table;
import java.time.InstantSource;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One node's hold on a row, which says that it alone runs a connector. The names written here are part of the stored format.
 *
 * <p>As with an interval, the node that wins a compare-and-set on the row holds it for a while, and renews that. By its own
 * monotonic time it lets go well before others may take over, so nodes do not overlap even if it is cut off.
 */
final class RelayLease {
    static final long MILLIS = 10_000;
    static final long RENEW_MILLIS = 2000;

    /** How often a node asks for one that it does not hold. */
    static final long ASK_MILLIS = 500;

    /** How much of a lease is left unused, for work that is under way. */
    static final long MARGIN_MILLIS = 3000;

    private final Table table;
    private final String key;
    private final boolean isShared;
    private final InstantSource clock;
    private final LongSupplier monotonicMillis;
    private final String node = UUID.randomUUID().toString();
    private volatile long heldUntil = Long.MIN_VALUE;
    private volatile boolean elsewhere;

    RelayLease(String table, String key, RelayParts parts) {
        this(
                parts.backend().table(table),
                key,
                parts.backend().isShared(),
                parts.services().clock(),
                Wakeup::millis);
    }

    /** Unless the table {@code isShared} there is no other node, so it is had at once and never runs out. */
    RelayLease(Table table, String key, boolean isShared, InstantSource clock, LongSupplier monotonicMillis) {
        this.table = table;
        this.key = key;
        this.isShared = isShared;
        this.clock = clock;
        this.monotonicMillis = monotonicMillis;
    }

    /** Whether this node may run the connector just now. */
    boolean isHeld() {
        return monotonicMillis.getAsLong() < heldUntil;
    }

    /** Whether another node was last seen to have it. */
    boolean isElsewhere() {
        return elsewhere;
    }

    CompletableFuture<Optional<Json>> read() {
        return table.get(key);
    }

    /** Takes or renews it, if {@code row} is still what is stored and no live node has it. {@code members} go in the row too. */
    CompletableFuture<Boolean> take(@Nullable Json row, JsonOutput.Content members) {
        boolean isFree =
                row == null || !isShared || isOurs(row) || field(row, "until").asLong() <= clock.millis();
        return hold(isFree, row, members);
    }

    /**
     * Fails if another node has had it meanwhile, even one that is gone, since {@code members} would then be out of date. The
     * row is read first, as an earlier write whose reply was lost may have been made.
     */
    CompletableFuture<Boolean> renew(JsonOutput.Content members) {
        return read().thenCompose(row -> hold(row.isEmpty() || isOurs(row.get()), row.orElse(null), members));
    }

    /** Hands it on to other nodes, unless one has it already. */
    CompletableFuture<Boolean> release(JsonOutput.Content members) {
        heldUntil = Long.MIN_VALUE;
        return read().thenCompose(row ->
                row.isEmpty() || isOurs(row.get()) ? write(row.orElse(null), "", 0, members) : completedFuture(false));
    }

    private CompletableFuture<Boolean> hold(boolean may, @Nullable Json row, JsonOutput.Content members) {
        long until = isShared ? monotonicMillis.getAsLong() + MILLIS - MARGIN_MILLIS : Long.MAX_VALUE;
        CompletableFuture<Boolean> result =
                may ? write(row, node, clock.millis() + MILLIS, members) : completedFuture(false);
        return result.thenApply(won -> {
            heldUntil = won ? until : Long.MIN_VALUE;
            elsewhere = !won;
            return won;
        });
    }

    /** {@code until} is when the runner is given up for dead, in Unix milliseconds. */
    private CompletableFuture<Boolean> write(
            @Nullable Json expected, String runner, long until, JsonOutput.Content members) {
        return table.compareAndSet(key, expected, JsonOutput.object(out -> {
            out.writeStringField("runner", runner);
            out.writeNumberField("until", until);
            members.writeTo(out);
        }));
    }

    private boolean isOurs(Json row) {
        return field(row, "runner").asText().equals(node);
    }

    private static JsonNode field(Json row, String name) {
        return JsonTrees.read(row).orElseThrow().path(name);
    }
}
