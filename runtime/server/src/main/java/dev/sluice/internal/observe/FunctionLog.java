package dev.sluice.internal.observe;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.port.Log;
import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Redaction;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes lines of what functions log, and of how they fail, as far as each function's {@link LogAllowance} goes. */
public final class FunctionLog implements Observer {
    private record LeftOut(int version, long lines) {}

    private final InstantSource clock;
    private final InstantSource steady;
    private final Consumer<LogLine> sink;
    private final Metrics metrics;

    // Guarded by this.
    private final Map<String, LogAllowance> allowances = new HashMap<>();
    private final Map<String, LeftOut> leftOut = new HashMap<>();

    public FunctionLog(InstantSource clock, Consumer<LogLine> sink, Metrics metrics) {
        this.clock = clock;
        this.steady = ServerClock.steady(clock);
        this.sink = sink;
        this.metrics = metrics;
    }

    @Override
    public void logged(Run run, Log.Level level, String text) {
        String channel = run.event() instanceof Event.Message message ? message.channel() : null;
        String path = run.event() instanceof Event.Request request ? request.path() : null;
        if (admit(run, sizeOf(text) + sizeOf(channel) + sizeOf(path))) {
            String shown = Redaction.hideToken(run.event(), text);
            sink.accept(
                    new LogLine(now(), level, run.function().name(), run.version(), channel, path, run.id(), shown));
        } else {
            metrics.of(run.function().name()).droppedLogLine();
        }
    }

    @Override
    public void decided(Run run, Outcome outcome) {
        if (outcome instanceof Outcome.Failed failure) {
            logged(run, Log.Level.ERROR, "failed: " + failure.details());
        }
    }

    private static int sizeOf(@Nullable String text) {
        return text == null ? 0 : text.getBytes(UTF_8).length;
    }

    private synchronized boolean admit(Run run, int size) {
        String function = run.function().name();
        long now = steady.millis();
        boolean fits =
                allowances.computeIfAbsent(function, _ -> new LogAllowance(now)).take(size, now);
        if (!fits) {
            leftOut.compute(function, (_, old) -> new LeftOut(run.version(), old == null ? 1 : old.lines() + 1));
        }
        return fits;
    }

    /** Says how many lines each function has lost since the last call. Call it about once a second. */
    public void reportLeftOut() {
        takeLeftOut().forEach((function, lost) -> {
            String text = "left out " + lost.lines() + " of its lines, since it logs faster than a function may";
            sink.accept(new LogLine(now(), Log.Level.WARN, function, lost.version(), null, null, 0, text));
        });
    }

    private synchronized Map<String, LeftOut> takeLeftOut() {
        long now = steady.millis();
        allowances.values().removeIf(allowance -> allowance.isWhole(now));
        Map<String, LeftOut> taken = Map.copyOf(leftOut);
        leftOut.clear();
        return taken;
    }

    private Instant now() {
        return clock.instant().truncatedTo(ChronoUnit.MILLIS);
    }
}
