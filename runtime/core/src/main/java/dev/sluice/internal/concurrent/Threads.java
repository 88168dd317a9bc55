package dev.sluice.internal.concurrent;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** Makes daemon threads and remembers them, so that closing their owner can wait until they are gone. */
public final class Threads implements ThreadFactory {
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final ThreadFactory factory;
    private final Set<Thread> made = ConcurrentHashMap.newKeySet();

    public Threads(String name) {
        this(name, 0);
    }

    /** A {@code stackBytes} of 0 leaves the size to the JVM. */
    public Threads(String name, long stackBytes) {
        factory = Thread.ofPlatform()
                .name("sluice-" + name + "-", 1)
                .stackSize(stackBytes)
                .daemon()
                .factory();
    }

    @Override
    public Thread newThread(Runnable task) {
        return adopt(factory.newThread(task));
    }

    /** For a pool that has to make its threads itself. */
    public <T extends Thread> T adopt(T thread) {
        made.removeIf(old -> old.getState() == Thread.State.TERMINATED);
        made.add(thread);
        return thread;
    }

    public Thread start(Runnable task) {
        Thread thread = newThread(task);
        thread.start();
        return thread;
    }

    /** Has a pool's threads end as soon as they are idle. Unlike a shutdown, it refuses no task that comes late. */
    public static void releaseWhenIdle(ThreadPoolExecutor pool) {
        pool.setKeepAliveTime(1, TimeUnit.NANOSECONDS);
    }

    public boolean includes(Thread thread) {
        return made.contains(thread);
    }

    /**
     * Waits for all but the caller's own, which must have been told to end. An interrupt does not cut that short, but after
     * a while it gives up with a warning.
     */
    public void awaitEnd() {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        boolean interrupted = false;
        for (Thread thread : made) {
            while (thread.isAlive() && !thread.equals(Thread.currentThread())) {
                try {
                    if (!thread.join(Duration.ofNanos(deadline - System.nanoTime()))) {
                        LoggerFactory.getLogger(Threads.class).warn("The thread {} has not ended", thread.getName());
                        break;
                    }
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
