package dev.sluice.internal.observe;

import dev.sluice.internal.text.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.slf4j.spi.LoggingEventBuilder;

/** Writes what functions log, and how they fail, to the server's log. */
public final class ServerLog {
    public static final String LOGGER = "dev.sluice.functions";

    private static final Logger LOG = LoggerFactory.getLogger(LOGGER);

    private ServerLog() {}

    public static void write(LogLine line) {
        at(line).log(text(line.function(), line.place(), line.message()));
    }

    /** For a layout that writes the line's members. Any other would print it twice. */
    public static void writeWithMembers(LogLine line) {
        at(line).addKeyValue("line", line).log(text(line.function(), line.place(), line.message()));
    }

    private static LoggingEventBuilder at(LogLine line) {
        return LOG.atLevel(Level.valueOf(line.level().name()));
    }

    public static String text(String function, String place, String message) {
        return Printable.of("[" + function + (place.isEmpty() ? "" : " " + place) + "] " + message);
    }
}
