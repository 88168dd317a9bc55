package dev.sluice.manifest;

import dev.sluice.names.ChannelPattern;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One entry under {@code channels}. What it leaves unset is taken from a less specific pattern. */
public record ChannelSpec(ChannelPattern pattern, @Nullable Duration retention) {
    public static final Duration DEFAULT_RETENTION = Duration.ofDays(7);

    /** Stands for {@code retention: forever}. */
    public static final Duration FOREVER = Duration.ofDays(365L * 10_000);
}
