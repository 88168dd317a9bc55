package dev.sluice.cli;

import dev.sluice.api.port.Log;
import dev.sluice.pipeline.Observer;
import dev.sluice.pipeline.Run;
import dev.sluice.sandbox.Event;
import dev.sluice.sandbox.Outcome;
import dev.sluice.text.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Writes what functions log, and how they fail, to the server's log. */
final class ServerLog implements Observer {
    private static final Logger LOG = LoggerFactory.getLogger(LogSetup.FUNCTIONS);

    @Override
    public void logged(Run run, Log.Level level, String text) {
        String place = switch (run.event()) {
            case Event.Message message -> " " + message.channel();
            case Event.Request request -> " " + request.path();
            case null, default -> "";
        };
        LOG.atLevel(Level.valueOf(level.name()))
                .log(Printable.of("[" + run.function().name() + place + "] " + text));
    }

    @Override
    public void decided(Run run, Outcome outcome) {
        if (outcome instanceof Outcome.Failed failure) {
            logged(run, Log.Level.ERROR, "failed: " + failure.details());
        }
    }
}
