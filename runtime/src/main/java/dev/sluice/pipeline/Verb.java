package dev.sluice.pipeline;

import dev.sluice.api.port.Publisher;
import dev.sluice.manifest.Trigger;
import dev.sluice.store.Message;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The ways to send on a channel, with the functions that each meets and what it is stored as. */
public enum Verb {
    PUBLISH(Trigger.BEFORE_PUBLISH, Trigger.AFTER_PUBLISH, Message.Kind.MESSAGE),
    FIRE(Trigger.BEFORE_PUBLISH, Trigger.AFTER_PUBLISH, null),
    SIGNAL(Trigger.BEFORE_SIGNAL, Trigger.AFTER_SIGNAL, Message.Kind.SIGNAL),
    PRESENCE(null, Trigger.AFTER_PRESENCE, Message.Kind.PRESENCE);

    final @Nullable Trigger before;
    final Trigger after;
    final Message.@Nullable Kind storedAs;
    private final String word = name().toLowerCase(Locale.ROOT);

    Verb(@Nullable Trigger before, Trigger after, Message.@Nullable Kind storedAs) {
        this.before = before;
        this.after = after;
        this.storedAs = storedAs;
    }

    static Verb of(Publisher.Kind kind) {
        return switch (kind) {
            case PUBLISH -> PUBLISH;
            case FIRE -> FIRE;
            case SIGNAL -> SIGNAL;
        };
    }

    @Override
    public String toString() {
        return word;
    }
}
