package dev.sluice.internal.manifest;

import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** What makes a function run. Each says which keys it has in the manifest, and how its binding is read from them. */
public enum Trigger {
    BEFORE_PUBLISH(Timing.BEFORE, Binding.Channels::read, "channel", "when", "onError"),
    AFTER_PUBLISH(Timing.AFTER, Binding.Channels::read, "channel", "when", "retries", "concurrency", "key"),
    BEFORE_SIGNAL(Timing.BEFORE, Binding.Channels::read, "channel", "when", "onError"),
    AFTER_SIGNAL(Timing.AFTER, Binding.Channels::read, "channel", "when", "retries", "concurrency", "key"),
    AFTER_PRESENCE(Timing.AFTER, Binding.Channels::read, "channel", "when", "retries", "concurrency", "key"),
    WINDOW(Timing.AFTER, Binding.Channels::readWindowed, "channel", "when", "retries", "concurrency", "key", "every"),
    REQUEST(Timing.BEFORE, Binding.Path::read, "path"),
    INTERVAL(Timing.UNPROMPTED, Binding.Timer::read, "every", "cron");

    /** When the function runs, from the side of whoever sent the event. */
    private enum Timing {
        BEFORE,
        AFTER,
        UNPROMPTED
    }

    private final Timing timing;

    @SuppressWarnings("ImmutableEnumChecker") // It is a static method.
    final Function<FunctionReader, Binding> bindingReader;

    @SuppressWarnings("ImmutableEnumChecker") // The list is unmodifiable.
    final List<String> keys;

    Trigger(Timing timing, Function<FunctionReader, Binding> bindingReader, String... keys) {
        this.timing = timing;
        this.bindingReader = bindingReader;
        this.keys = List.of(keys);
    }

    /** Whether the sender waits for the function's outcome. */
    public boolean isAwaited() {
        return timing == Timing.BEFORE;
    }

    /** Whether the function runs as a job, once the sender has had its answer. */
    public boolean isAfter() {
        return timing == Timing.AFTER;
    }

    /** As the manifest spells it. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
