package dev.sluice.bench;

import java.io.IOException;
import java.time.Duration;

/** Waits for what nothing announces. */
final class Awaiting {
    private static final Duration PATIENCE = Duration.ofMinutes(3);

    @FunctionalInterface
    interface Condition {
        boolean holds() throws IOException, InterruptedException;
    }

    private Awaiting() {}

    static void until(String what, Condition condition) throws IOException, InterruptedException {
        for (long start = System.nanoTime(); !condition.holds(); Thread.sleep(20)) {
            if (System.nanoTime() - start > PATIENCE.toNanos()) {
                throw new IOException("Gave up waiting until " + what);
            }
        }
    }
}
