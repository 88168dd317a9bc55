package dev.sluice.internal.memory;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Shares out a part of the heap among all that holds bytes for a client or a function.
 *
 * <p>It uses dynamic thresholds, as network switches do for their buffers. No {@link Use} may hold more than is left
 * free, and no {@link Holder} more than its use has left. So the account never fills, no one use or holder can take it
 * all, and the more a holder has or asks for, the sooner it is refused. A small request from a holder with nothing gets
 * through almost whatever others do.
 *
 * <p>Any thread may call it. One lock guards all its numbers, and results are completed outside that lock.
 */
public final class MemoryAccount {
    public enum Use {
        /** Bodies and WebSocket frames, from their arrival until they are answered. */
        REQUESTS,
        SUBSCRIPTIONS,

        /** New messages on their way to subscribers. */
        DELIVERIES,
        /** What is on its way to one client: pages of history, and what it has been sent and has yet to read. */
        WRITES,
        /** The events of invocations that are queued or running. */
        EVENTS,
        /** The arguments and results of functions' calls. */
        CALLS,
        /** What invocations keep while they await. */
        PARKED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** A function's holders, which all its versions share. */
    public record FunctionMemory(Holder events, Holder calls, Holder parked) {}

    /** The rest is for the runtime itself, for copies made on the way, and for the collector to work in. */
    private static final int PARTS_OF_HEAP = 4;

    /** With less, the largest things that are allowed could never be admitted. */
    private static final long MIN_CAPACITY = 56 << 20;

    /** Looking through those who wait is not worth doing for less than this. */
    private static final long WORTH_A_LOOK = 32 << 10;

    private record Waiter(Holder holder, long bytes, CompletableFuture<Reservation> result) {}

    private static final class Tally {
        final Use use;
        long held;
        long refusals;
        int waiting;

        Tally(Use use) {
            this.use = use;
        }
    }

    private final long capacity;
    private final @Nullable Pacer pacer;

    // Guarded by this.
    private final Map<Use, Tally> tallies = new EnumMap<>(Use.class);
    private final Set<Waiter> waiters = new LinkedHashSet<>();
    private long total;
    private long freedSinceLook;

    public MemoryAccount(long capacity) {
        this(capacity, null);
    }

    MemoryAccount(long capacity, @Nullable Pacer pacer) {
        this.capacity = capacity;
        this.pacer = pacer;
        for (Use use : Use.values()) {
            tallies.put(use, new Tally(use));
        }
    }

    public static MemoryAccount ofHeap() {
        OldGeneration old = new OldGeneration();
        return new MemoryAccount(
                Math.max(MIN_CAPACITY, Runtime.getRuntime().maxMemory() / PARTS_OF_HEAP),
                old.isCollectedInOnePause() ? new Pacer(old.maxBytes(), old::usedBytes, System::nanoTime) : null);
    }

    /** One client's share of a use. It costs nothing to make, and need not be closed. */
    public Holder newHolder(Use use) {
        return new Holder(tallyOf(use));
    }

    public FunctionMemory newFunction() {
        return new FunctionMemory(newHolder(Use.EVENTS), newHolder(Use.CALLS), newHolder(Use.PARKED));
    }

    public long capacity() {
        return capacity;
    }

    public synchronized long held() {
        return total;
    }

    public synchronized long held(Use use) {
        return tallyOf(use).held;
    }

    /** How many requests have been refused or made to wait. */
    public synchronized long refusals(Use use) {
        return tallyOf(use).refusals;
    }

    public synchronized boolean hasWaiters(Use use) {
        return tallyOf(use).waiting > 0;
    }

    private Tally tallyOf(Use use) {
        return Objects.requireNonNull(tallies.get(use));
    }

    /** Serves those who wait and now fit. Call it now and then, for the room that many small releases have made. */
    public void serveWaiters() {
        List<Waiter> served = new ArrayList<>();
        synchronized (this) {
            freedSinceLook = 0;
            for (Waiter waiter : waiters) {
                if (waiter.holder.admits(waiter.bytes, waiter.bytes)) {
                    waiter.holder.add(waiter.bytes);
                    served.add(waiter);
                }
            }
            served.forEach(this::stopWaiting);
        }
        for (Waiter waiter : served) {
            Reservation granted = new Reservation(waiter.holder, waiter.bytes);
            if (!waiter.result.complete(granted)) {
                granted.close();
            }
        }
    }

    private synchronized void stopWaiting(Waiter waiter) {
        if (waiters.remove(waiter)) {
            waiter.holder.tally.waiting--;
            waiter.holder.awaited = waiter.holder.awaited - waiter.bytes;
        }
    }

    public final class Holder {
        private final Tally tally;

        // Changed only with the account's lock held.
        private long own;
        private volatile long awaited;

        private Holder(Tally tally) {
            this.tally = tally;
        }

        public MemoryAccount account() {
            return MemoryAccount.this;
        }

        /** Whether it is waiting for more than the whole account, so that further work would only lengthen the wait. */
        public boolean isBacklogged() {
            return awaited > capacity;
        }

        /** Null if there is no room. */
        public @Nullable Reservation tryReserve(long bytes) {
            return tryAdd(bytes, bytes) ? new Reservation(this, bytes) : null;
        }

        /**
         * Completes once there is room, on any thread, so what follows must not block. Cancelling it ends the wait; if
         * that comes too late, the reservation must still be closed.
         */
        public CompletableFuture<Reservation> reserve(long bytes) {
            Waiter waiter;
            synchronized (MemoryAccount.this) {
                if (tryAdd(bytes, bytes)) {
                    return completedFuture(new Reservation(this, bytes));
                }
                waiter = new Waiter(this, bytes, new CompletableFuture<>());
                waiters.add(waiter);
                tally.waiting++;
                awaited = awaited + bytes;
            }
            var _ = waiter.result.whenComplete((_, _) -> stopWaiting(waiter));
            return waiter.result;
        }

        /** For bytes that are in memory already and cannot be dropped. They count against whoever asks next. */
        public Reservation charge(long bytes) {
            Reservation reservation = new Reservation(this, 0);
            reservation.resize(bytes);
            return reservation;
        }

        private boolean tryAdd(long bytes, long size) {
            synchronized (MemoryAccount.this) {
                if (!admits(bytes, size)) {
                    tally.refusals++;
                    return false;
                }
                add(bytes);
                return true;
            }
        }

        /** Whether it may have {@code bytes} more, for a reservation that will then be of {@code size}. */
        private boolean admits(long bytes, long size) {
            long free = capacity - total - bytes;
            long leftToUse = free - (tally.held + bytes);
            return own + bytes <= leftToUse && (pacer == null || pacer.allows(tally.use, size, bytes));
        }

        private void add(long bytes) {
            own += bytes;
            tally.held += bytes;
            total += bytes;
        }
    }

    /** Bytes that are set aside until this is closed. Once it is, it can no longer be changed. */
    public final class Reservation implements AutoCloseable {
        private final Holder holder;

        // Guarded by the account.
        private long bytes;
        private boolean closed;

        private Reservation(Holder holder, long bytes) {
            this.holder = holder;
            this.bytes = bytes;
        }

        public long bytes() {
            synchronized (MemoryAccount.this) {
                return bytes;
            }
        }

        public boolean tryGrow(long more) {
            synchronized (MemoryAccount.this) {
                boolean grown = !closed && holder.tryAdd(more, bytes + more);
                bytes += grown ? more : 0;
                return grown;
            }
        }

        /** Sets it to what is really held, whether or not there is room. */
        public void resize(long size) {
            change(size, false);
        }

        @Override
        public void close() {
            change(0, true);
        }

        private void change(long size, boolean closing) {
            boolean look;
            synchronized (MemoryAccount.this) {
                if (closed) {
                    return;
                }
                closed = closing;
                holder.add(size - bytes);
                freedSinceLook += Math.max(0, bytes - size);
                look = size < bytes && !waiters.isEmpty() && freedSinceLook >= WORTH_A_LOOK;
                bytes = size;
            }
            if (look) {
                serveWaiters();
            }
        }
    }
}
