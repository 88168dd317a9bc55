package dev.sluice.internal.http;

import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.memory.MemoryAccount.Holder;
import dev.sluice.internal.memory.MemoryAccount.Reservation;
import dev.sluice.internal.memory.MemoryAccount.Use;
import org.jspecify.annotations.Nullable;

/**
 * Accounts for the heads of requests, and for bytes that are not yet a request.
 *
 * <p>All connections share two holders, since a holder for each would let enough of them leave no room for bodies. Heads
 * that are large or slow to arrive have one to themselves, so that they crowd out only each other.
 */
final class HeadMemory {
    /** Part of what any connection costs. It keeps most requests away from the account's lock. */
    private static final long FREE_BYTES = 4 << 10;

    private static final long MAX_ORDINARY_BYTES = 32 << 10;

    private final Holder ordinary;
    private final Holder unusual;

    HeadMemory(MemoryAccount memory) {
        this.ordinary = memory.newHolder(Use.REQUESTS);
        this.unusual = memory.newHolder(Use.REQUESTS);
    }

    Share newShare() {
        return new Share();
    }

    /** One connection's part, used on its event loop. */
    final class Share {
        private @Nullable Reservation reservation;
        private Holder holder = ordinary;
        private long held;
        private boolean refused;

        /** Sets what is held for a head that is whole, and for what is not. False if there is no room. */
        boolean hold(long whole, long unfinished) {
            if (refused) {
                return false;
            }
            long bytes = Math.max(0, whole - FREE_BYTES) + unfinished;
            Holder next = unfinished == 0 && whole <= MAX_ORDINARY_BYTES ? ordinary : unusual;
            if (bytes == 0) {
                release();
            } else if (reservation == null || !next.equals(holder)) {
                release();
                reservation = next.tryReserve(bytes);
                refused = reservation == null;
            } else if (bytes > held) {
                refused = !reservation.tryGrow(bytes - held);
            } else if (bytes < held) {
                reservation.resize(bytes);
            }
            holder = next;
            held = bytes;
            return !refused;
        }

        /** Once it has been, the connection must end. */
        boolean wasRefused() {
            return refused;
        }

        void release() {
            if (reservation != null) {
                reservation.close();
                reservation = null;
            }
        }
    }
}
