package dev.sluice.internal.supervision;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;

/**
 * A thread's CPU time, without a system call for each reading: two of those cost a seventh of a typical invocation.
 * For a short while after a true reading, the thread is taken to have been running all along.
 */
final class CpuClock {
    /** Also the most that a reading can be too high by. */
    private static final long MAX_ESTIMATED_NANOS = 250_000;

    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
    private static final ThreadLocal<CpuClock> OF_THREAD = ThreadLocal.withInitial(CpuClock::new);

    private long cpuWhenRead;
    private long readAt = -MAX_ESTIMATED_NANOS;

    private CpuClock() {}

    /** Of the current thread, in nanoseconds. */
    static long now() {
        CpuClock clock = OF_THREAD.get();
        long sinceReading = Watchdog.now() - clock.readAt;
        if (sinceReading < MAX_ESTIMATED_NANOS) {
            return clock.cpuWhenRead + sinceReading;
        }
        clock.cpuWhenRead = THREADS.getCurrentThreadCpuTime();
        clock.readAt = Watchdog.now();
        return clock.cpuWhenRead;
    }
}
