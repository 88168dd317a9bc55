package dev.sluice.internal.sandbox;

import java.util.function.Consumer;

/**
 * The time that an invocation has spent waiting for the server itself, as for a free connection. Its timeout does not
 * count that. Waits may overlap, and any thread may call it.
 */
public final class WaitClock {
    // Guarded by this.
    private int waits;
    private long since;
    private long ended;
    private Consumer<Boolean> watcher = _ -> {};

    public synchronized void begin() {
        if (waits++ == 0) {
            since = System.nanoTime();
            watcher.accept(true);
        }
    }

    public synchronized void end() {
        if (--waits == 0) {
            ended += System.nanoTime() - since;
            watcher.accept(false);
        }
    }

    /** So far, with a wait that is under way. */
    public synchronized long nanos() {
        return ended + (waits > 0 ? System.nanoTime() - since : 0);
    }

    /** Tells {@code watcher}, which must not block, each time waiting begins or ends. */
    public synchronized void watch(Consumer<Boolean> watcher) {
        this.watcher = watcher;
    }
}
