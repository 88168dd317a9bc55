package dev.sluice.internal.sandbox;

import dev.sluice.api.Json;
import java.util.Map;

/** What a function is invoked with. */
public sealed interface Event {
    /**
     * A message on a channel.
     *
     * @param verb how it was sent: publish, fire, signal or presence
     * @param editable whether the function's changes count
     */
    record Message(String verb, String channel, Json body, boolean editable, Sender sender) implements Event {}

    /**
     * An HTTP request.
     *
     * @param path what follows the prefix of request functions, from its slash on
     * @param headers with names in lower case
     */
    @SuppressWarnings("ArrayRecordComponent") // A body is handed over, never compared.
    record Request(String method, String path, Map<String, String> headers, byte[] body, Sender sender)
            implements Event {}

    /** The turn of an interval function. */
    record Tick() implements Event {}
}
