package dev.sluice.internal.concurrent;

import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** The failures of {@code CompletableFuture}s. */
public final class Causes {
    private Causes() {}

    /** What was thrown, without the wrapper that a dependent stage puts round it. */
    public static @Nullable Throwable unwrap(@Nullable Throwable failure) {
        return failure instanceof CompletionException ? failure.getCause() : failure;
    }
}
