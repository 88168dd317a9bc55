package dev.sluice.pipeline;

import dev.sluice.manifest.FunctionSpec;
import dev.sluice.sandbox.Event;
import org.jspecify.annotations.Nullable;

/**
 * One invocation, as observers know it.
 *
 * @param event null for a function's top-level code
 */
public record Run(long id, FunctionSpec function, @Nullable Event event) {}
