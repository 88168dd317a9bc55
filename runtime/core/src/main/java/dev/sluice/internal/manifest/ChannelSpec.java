package dev.sluice.internal.manifest;

import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.schema.JsonSchema;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One entry under {@code channels}. The most specific retention and {@code whenFull} apply, and every schema. */
public record ChannelSpec(
        ChannelPattern pattern,
        @Nullable Duration retention,
        @Nullable JsonSchema schema,
        @Nullable WhenFull whenFull) {
    /** What becomes of a channel's history when the store is full. */
    public enum WhenFull {
        REFUSE,
        DROP_OLDEST;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    public static final Duration DEFAULT_RETENTION = Duration.ofDays(7);

    /** Stands for {@code retention: forever}. */
    public static final Duration FOREVER = Duration.ofDays(365L * 10_000);
}
