package dev.sluice.internal.manifest;

import java.time.Duration;

/** The budgets of one invocation. {@code allocation} counts bytes allocated, garbage included. */
public record FunctionLimits(
        Duration cpu, Duration timeout, long allocation, int publishes, int xhrCalls, int kvCalls) {
    public static final FunctionLimits DEFAULT =
            new FunctionLimits(Duration.ofSeconds(1), Duration.ofSeconds(10), 256_000_000, 100, 20, 1000);
}
