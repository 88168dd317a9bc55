package dev.sluice.internal.supervision;

/** Adds up what a thread uses while a debugger holds it, which is where the expressions that its user types are run. */
final class PauseMeter {
    // Guarded by this.
    private long lastCpu;
    private long lastAllocated;
    private boolean wasHeld;
    private long cpuNanos;
    private long allocatedBytes;

    PauseMeter(long cpu, long allocated) {
        lastCpu = cpu;
        lastAllocated = allocated;
    }

    /** A stretch that is held at either end is counted whole. */
    synchronized void sample(boolean held, long cpu, long allocated) {
        if (held || wasHeld) {
            cpuNanos += cpu - lastCpu;
            allocatedBytes += allocated - lastAllocated;
        }
        wasHeld = held;
        lastCpu = cpu;
        lastAllocated = allocated;
    }

    synchronized long cpuNanos() {
        return cpuNanos;
    }

    synchronized long allocatedBytes() {
        return allocatedBytes;
    }
}
