package dev.sluice.internal.pipeline;

import dev.sluice.api.port.Publisher;
import dev.sluice.internal.manifest.Trigger;
import dev.sluice.internal.store.StoredMessage;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The ways to send on a channel, with the triggers of each and what it is stored as. */
public enum Verb {
    PUBLISH(Trigger.BEFORE_PUBLISH, Trigger.AFTER_PUBLISH, StoredMessage.Kind.MESSAGE),
    FIRE(Trigger.BEFORE_PUBLISH, Trigger.AFTER_PUBLISH, null),
    SIGNAL(Trigger.BEFORE_SIGNAL, Trigger.AFTER_SIGNAL, StoredMessage.Kind.SIGNAL),
    PRESENCE(null, Trigger.AFTER_PRESENCE, StoredMessage.Kind.PRESENCE);

    final @Nullable Trigger before;
    final Trigger after;
    final StoredMessage.@Nullable Kind storedAs;
    private final String word = name().toLowerCase(Locale.ROOT);

    Verb(@Nullable Trigger before, Trigger after, StoredMessage.@Nullable Kind storedAs) {
        this.before = before;
        this.after = after;
        this.storedAs = storedAs;
    }

    public boolean reaches(Trigger trigger) {
        return trigger == before || trigger == after || (trigger == Trigger.WINDOW && after == Trigger.AFTER_PUBLISH);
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
