package dev.sluice.internal.pipeline;

import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.sandbox.Event;
import org.jspecify.annotations.Nullable;

/**
 * One invocation, as observers know it.
 *
 * @param version of the project; 0 outside a server
 * @param event null for a function's top-level code
 * @param fromFunction whether a function sent the event
 * @param startedNanos by {@link System#nanoTime}
 */
public record Run(
        long id,
        FunctionSpec function,
        int version,
        @Nullable Event event,
        boolean fromFunction,
        long startedNanos) {}
