package dev.sluice.internal.redis;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/** Keeps readers from seeing a message that the replicas lack, and that a failover could therefore take back. */
record Replication(RedisNode node, RedisLink ordered) {
    /** Completes once the replicas that the address asks for have all that the primary had up to this timetoken. */
    CompletableFuture<Void> covers(long timetoken) {
        return node.address.replicas() == 0 || timetoken <= node.replicatedUpTo.get()
                ? CompletableFuture.allOf()
                : ordered.run(Op.write("measure"));
    }

    /** Gives what was read once the replicas have its newest timetoken. If the primary changes meanwhile, it reads again. */
    <T> CompletableFuture<T> confirmed(Supplier<CompletableFuture<T>> read, ToLongFunction<T> newest) {
        if (node.address.replicas() == 0) {
            return read.get();
        }
        String primary = node.primary();
        return read.get()
                .thenCompose(value -> covers(newest.applyAsLong(value))
                        .thenCompose(_ ->
                                primary.equals(node.primary()) ? completedFuture(value) : confirmed(read, newest)));
    }
}
