package dev.sluice.internal.supervision;

import dev.sluice.internal.memory.MemoryAccount;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * What one function's invocations may be keeping while they await.
 *
 * <p>The engine cannot say how much that is. It is no more than they have allocated, but most of that is usually garbage. So
 * a function is charged for it only once the {@link HeapGuard} has found the heap full and this function the likeliest cause.
 * From then on each invocation needs room in the memory account, until the function has gone a while without a refusal.
 */
final class ParkedMemory {

    private static final long PROBATION_NANOS = 60_000_000_000L;

    /** So that one invocation can always run, however much it allocates. */
    private static final int LARGEST_PART_OF_ACCOUNT = 5;

    private final AtomicLong upperBound = new AtomicLong();
    private volatile long chargedUntil;

    /** What the next invocation is expected to need. */
    private volatile long usualBytes;

    long upperBound() {
        return upperBound.get();
    }

    boolean isCharged() {
        return chargedUntil != 0 && Watchdog.now() < chargedUntil;
    }

    void charge() {
        chargedUntil = Watchdog.now() + PROBATION_NANOS;
    }

    /** One invocation's part. Only its sandbox uses it. */
    final class Part {
        private final MemoryAccount.@Nullable Holder memory;
        private MemoryAccount.@Nullable Reservation room;
        private long allocated;

        Part(MemoryAccount.@Nullable FunctionMemory function) {
            memory = function == null ? null : function.parked();
        }

        boolean admit() {
            return makeRoom(usualBytes);
        }

        /** Returns false if there is no room for it to go on awaiting. */
        boolean park(long allocatedSoFar) {
            upperBound.addAndGet(allocatedSoFar - allocated);
            allocated = allocatedSoFar;
            if (allocated > usualBytes) {
                usualBytes = allocated;
            }
            return makeRoom(allocated);
        }

        private boolean makeRoom(long bytes) {
            if (memory == null || !isCharged()) {
                return true;
            }
            room = room == null ? memory.charge(0) : room;
            long more = Math.min(bytes, memory.account().capacity() / LARGEST_PART_OF_ACCOUNT) - room.bytes();
            if (more <= 0 || room.tryGrow(more)) {
                return true;
            }
            charge();
            return false;
        }

        void release() {
            if (allocated > 0) {
                upperBound.addAndGet(-allocated);
                usualBytes = (3 * usualBytes + allocated) / 4;
                allocated = 0;
            }
            if (room != null) {
                room.close();
            }
        }
    }
}
