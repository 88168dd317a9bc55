package dev.sluice.internal.pipeline;

import java.util.concurrent.atomic.AtomicInteger;

/** Counts who is using something, starting with its owner, and frees it when the last has gone. */
final class UserCount {
    private final AtomicInteger count = new AtomicInteger(1);
    private final Runnable free;

    UserCount(Runnable free) {
        this.free = free;
    }

    /** Returns false if it has been freed already. */
    boolean tryAdd() {
        return count.getAndUpdate(users -> users == 0 ? 0 : users + 1) > 0;
    }

    /** For a caller that is a user itself. */
    void add() {
        count.incrementAndGet();
    }

    void remove() {
        if (count.decrementAndGet() == 0) {
            free.run();
        }
    }
}
