package dev.sluice.cli.common;

import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Waits for files to be saved. It polls, which works on any file system and with any editor's way of saving. */
public final class Saves {
    private static final Duration POLL = Duration.ofMillis(75);

    /** An editor may empty a file before it writes it, or save several. */
    private static final Duration SETTLE = Duration.ofMillis(25);

    private Saves() {}

    public static void await(BooleanSupplier hasChanged) throws InterruptedException {
        do {
            Thread.sleep(POLL);
        } while (!hasChanged.getAsBoolean());
        Thread.sleep(SETTLE);
    }
}
