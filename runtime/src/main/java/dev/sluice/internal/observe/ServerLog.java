package dev.sluice.internal.observe;

import dev.sluice.cli.serve.LogSetup;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.text.Printable;
import java.time.InstantSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Writes what functions log, and how they fail, to the server's log. */
public final class ServerLog {
    private static final Logger LOG = LoggerFactory.getLogger(LogSetup.FUNCTIONS);

    private ServerLog() {}

    public static Observer observer() {
        return new FunctionLog(InstantSource.system(), ServerLog::write);
    }

    private static void write(LogLine line) {
        LOG.atLevel(Level.valueOf(line.level().name()))
                .addKeyValue("line", line)
                .log(text(line.function(), line.place(), line.message()));
    }

    public static String text(String function, String place, String message) {
        return Printable.of("[" + function + (place.isEmpty() ? "" : " " + place) + "] " + message);
    }
}
