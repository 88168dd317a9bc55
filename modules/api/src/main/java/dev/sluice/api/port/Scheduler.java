package dev.sluice.api.port;

import dev.sluice.api.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Publishes messages later. A call completes once the message is stored, and it then outlives the server. */
public interface Scheduler {
    /** A message replaces any that waits under the same {@code id}. */
    record Message(String id, String channel, Json message, Optional<Json> meta) {}

    CompletableFuture<Void> publishAfter(Message message, Duration delay);

    CompletableFuture<Void> publishAt(Message message, Instant time);

    /** Says whether a message was waiting under that id. */
    CompletableFuture<Boolean> cancel(String id);
}
