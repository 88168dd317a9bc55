package dev.sluice.api.port;

/** The function's log. */
public interface Log {
    enum Level {
        DEBUG,
        INFO,
        WARN,
        ERROR
    }

    void write(Level level, String text);
}
