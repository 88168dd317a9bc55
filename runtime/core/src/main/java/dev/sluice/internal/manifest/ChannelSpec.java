package dev.sluice.internal.manifest;

import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.schema.JsonSchema;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One entry under {@code channels}. The most specific retention applies, and every schema. */
public record ChannelSpec(
        ChannelPattern pattern,
        @Nullable Duration retention,
        @Nullable JsonSchema schema) {
    public static final Duration DEFAULT_RETENTION = Duration.ofDays(7);

    /** Stands for {@code retention: forever}. */
    public static final Duration FOREVER = Duration.ofDays(365L * 10_000);
}
