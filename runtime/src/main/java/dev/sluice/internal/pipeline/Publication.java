package dev.sluice.internal.pipeline;

import dev.sluice.api.Json;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.sandbox.Sender;

/** A message as it was sent. For a presence event, {@code channel} is the plain name, without the presence suffix. */
public record Publication(Verb verb, String channel, Json message, Publisher.Options options, Sender sender) {
    /** A plain publish. */
    public Publication(String channel, Json message, Sender sender) {
        this(Verb.PUBLISH, channel, message, Publisher.Options.NONE, sender);
    }
}
