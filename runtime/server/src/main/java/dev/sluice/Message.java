package dev.sluice;

import dev.sluice.api.Json;
import java.util.Optional;

/** A message on a channel, as the Before functions left it. */
public interface Message {
    String channel();

    /** Its place in the one order of all messages: Unix time in units of 100 ns. */
    long timetoken();

    Json body();

    Optional<Json> meta();

    /** The user id of the client that sent it. */
    Optional<String> publisher();
}
