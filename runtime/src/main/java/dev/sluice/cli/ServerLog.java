package dev.sluice.cli;

import dev.sluice.observe.FunctionLog;
import dev.sluice.observe.LogLine;
import dev.sluice.pipeline.Observer;
import dev.sluice.text.Printable;
import java.time.InstantSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Writes what functions log, and how they fail, to the server's log. */
final class ServerLog {
    private static final Logger LOG = LoggerFactory.getLogger(LogSetup.FUNCTIONS);

    private ServerLog() {}

    static Observer observer() {
        return new FunctionLog(InstantSource.system(), ServerLog::write);
    }

    private static void write(LogLine line) {
        LOG.atLevel(Level.valueOf(line.level().name()))
                .addKeyValue("line", line)
                .log(text(line.function(), line.place(), line.message()));
    }

    static String text(String function, String place, String message) {
        return Printable.of("[" + function + (place.isEmpty() ? "" : " " + place) + "] " + message);
    }
}
