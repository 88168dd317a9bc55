package dev.sluice.internal.manifest;

import java.util.Locale;

/** What makes a function run. */
public enum Trigger {
    BEFORE_PUBLISH,
    AFTER_PUBLISH,
    BEFORE_SIGNAL,
    AFTER_SIGNAL,
    AFTER_PRESENCE,
    REQUEST,
    INTERVAL;

    /** Whether the message waits for the function's outcome. */
    public boolean isBefore() {
        return this == BEFORE_PUBLISH || this == BEFORE_SIGNAL;
    }

    public boolean isAfter() {
        return isOnChannel() && !isBefore();
    }

    public boolean isOnChannel() {
        return this != REQUEST && this != INTERVAL;
    }

    /** As the manifest spells it. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
