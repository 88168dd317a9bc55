package dev.sluice.cli.serve;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.util.concurrent.locks.LockSupport;

/**
 * Keeps a server's memory near what it needs. The serial collector lets old garbage pile up until the whole heap is
 * used, so this asks for a full collection each time the old generation has doubled.
 */
final class HeapTrimmer {
    /** A full collection stops the server for a tenth of a second, which less than this is not worth. */
    private static final long MIN_GROWTH_BYTES = 64 << 20;

    /** While it grows faster than this, it would be back within moments, and the pauses would be for nothing. */
    private static final long MAX_RECENT_GROWTH_BYTES = 16 << 20;

    private static final long INTERVAL_NANOS = 10_000_000_000L;

    private HeapTrimmer() {}

    static void start() {
        ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getName().equals("Tenured Gen"))
                .forEach(pool ->
                        Thread.ofPlatform().name("heap-trimmer").daemon().start(() -> watch(pool)));
    }

    private static void watch(MemoryPoolMXBean old) {
        for (long before = 0; ; ) {
            LockSupport.parkNanos(INTERVAL_NANOS);
            try {
                long live = old.getCollectionUsage().getUsed();
                long used = old.getUsage().getUsed();
                if (used - live > Math.max(live, MIN_GROWTH_BYTES)
                        && used >= before
                        && used - before < MAX_RECENT_GROWTH_BYTES) {
                    System.gc();
                }
                before = old.getUsage().getUsed();
            } catch (OutOfMemoryError e) {
                // A script has filled the heap for a moment.
            }
        }
    }
}
