package dev.sluice.internal.relay;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** Pauses that double up to a limit. Each is up to a quarter shorter, so that those who failed together spread out. */
record Backoff(long firstMillis, long longestMillis) {
    /** For a broker or a webhook. */
    static final Backoff REMOTE = new Backoff(250, 30_000);

    /** For the store, and for functions. */
    static final Backoff LOCAL = new Backoff(100, 2000);

    /** After so many failures in a row, from 1. */
    long millis(int failures) {
        long full = Math.min(longestMillis, firstMillis << Math.clamp(failures - 1, 0, 20));
        return full - ThreadLocalRandom.current().nextLong(full / 4);
    }

    void thenRun(int failures, Runnable task) {
        CompletableFuture.delayedExecutor(millis(failures), TimeUnit.MILLISECONDS)
                .execute(task);
    }
}
