package dev.sluice.internal.manifest;

import org.jspecify.annotations.Nullable;

/** One entry under {@code functions}. With no {@code concurrency}, an After function adapts to what it calls. */
public record FunctionSpec(
        String name,
        Code code,
        Trigger trigger,
        Binding binding,
        boolean passOnError,
        int retries,
        @Nullable Integer concurrency,
        FunctionLimits limits) {}
