package dev.sluice.internal.manifest;

/** One entry under {@code functions}. */
public record FunctionSpec(
        String name,
        Code code,
        Trigger trigger,
        Binding binding,
        boolean passOnError,
        int retries,
        FunctionLimits limits) {}
