package dev.sluice.internal.observe;

import dev.sluice.api.port.Log;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.function.Consumer;

/** Makes lines of what functions log, and of how they fail. */
public final class FunctionLog implements Observer {
    private final InstantSource clock;
    private final Consumer<LogLine> sink;

    public FunctionLog(InstantSource clock, Consumer<LogLine> sink) {
        this.clock = clock;
        this.sink = sink;
    }

    @Override
    public void logged(Run run, Log.Level level, String text) {
        sink.accept(new LogLine(
                clock.instant().truncatedTo(ChronoUnit.MILLIS),
                level,
                run.function().name(),
                run.version(),
                run.event() instanceof Event.Message message ? message.channel() : null,
                run.event() instanceof Event.Request request ? request.path() : null,
                run.id(),
                text));
    }

    @Override
    public void decided(Run run, Outcome outcome) {
        if (outcome instanceof Outcome.Failed failure) {
            logged(run, Log.Level.ERROR, "failed: " + failure.details());
        }
    }
}
