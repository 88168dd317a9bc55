package dev.sluice.internal.access;

import java.time.InstantSource;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** The permission of an open subscription, which ends when its grant expires or is taken away. */
public final class Lease implements AutoCloseable {
    /** All that are open. A loss only makes them stale, so it costs the store's thread nothing however many there are. */
    static final class Registry {
        private final Set<Lease> open = ConcurrentHashMap.newKeySet();
        private final AtomicLong losses = new AtomicLong();

        void noteLoss() {
            losses.incrementAndGet();
        }

        void endLapsed() {
            open.forEach(Lease::holds);
        }
    }

    private final LongSupplier decision;
    private final InstantSource clock;
    private final Registry registry;
    private final CompletableFuture<Denied> ending = new CompletableFuture<>();

    // Guarded by this.
    private long lossesSeen;
    private long until;

    /** {@code decision} gives the time until which it holds, or throws {@link Denied}. */
    Lease(LongSupplier decision, InstantSource clock, Registry registry) {
        this.decision = decision;
        this.clock = clock;
        this.registry = registry;
        decideIfStale();
        registry.open.add(this);
    }

    /** To be asked before each delivery. It is cheap. */
    public boolean holds() {
        try {
            if (!ending.isDone()) {
                decideIfStale();
            }
        } catch (Denied denied) {
            close();
            ending.complete(denied);
        }
        return !ending.isDone();
    }

    /** Completes, on any thread, with the reason why the lease no longer holds. */
    public CompletableFuture<Denied> ending() {
        return ending;
    }

    private synchronized void decideIfStale() {
        long losses = registry.losses.get();
        if (losses != lossesSeen || clock.millis() >= until) {
            until = decision.getAsLong();
            lossesSeen = losses;
        }
    }

    @Override
    public void close() {
        registry.open.remove(this);
    }
}
