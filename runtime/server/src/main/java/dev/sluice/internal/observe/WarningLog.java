package dev.sluice.internal.observe;

import dev.sluice.internal.concurrent.ServerClock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs each {@link Warning} when it first applies, and now and then for as long as it does. One thread may use it. */
public final class WarningLog {
    private static final Logger LOG = LoggerFactory.getLogger(WarningLog.class);
    private static final Duration REPEAT = Duration.ofMinutes(5);

    private record Subject(String function, Warning.Kind kind) {}

    private final InstantSource clock;
    private final Map<Subject, Instant> quietUntil = new HashMap<>();

    public WarningLog(InstantSource clock) {
        this.clock = ServerClock.steady(clock);
    }

    public void report(List<Warning> current) {
        Instant now = clock.instant();
        quietUntil.values().removeIf(until -> !until.isAfter(now));
        for (Warning warning : current) {
            if (quietUntil.putIfAbsent(new Subject(warning.function(), warning.kind()), now.plus(REPEAT)) == null) {
                LOG.warn("Function {}", warning.message());
            }
        }
    }
}
