package dev.sluice.internal.pipeline;

import dev.sluice.api.Json;
import dev.sluice.api.port.Log;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.store.Window;
import java.util.concurrent.CompletableFuture;

/**
 * Sees what functions do. An event's observer also sees all that follows from the event: After functions, and the
 * functions that its publishes trigger. It may be called on any thread, and must neither block nor throw.
 */
public interface Observer {
    /** Comes before the end of whatever caused the run, so a count of open runs reaches zero only once. */
    default void started(Run run) {}

    /** A run has to wait for its turn. {@code turn} completes once it has started, or never will. */
    default void waiting(CompletableFuture<?> turn) {}

    default void logged(Run run, Log.Level level, String text) {}

    default void published(Run run, Publication publication) {}

    default void scheduled(Run run, Scheduling scheduling) {}

    /** A scheduled message has come due, and been accepted. */
    default void cameDue(Publication publication) {}

    /** The run has cancelled a scheduled message that was waiting. */
    default void cancelled(Run run, String id) {}

    /** A message has joined one of that function's windows. */
    default void windowed(String function, Json key, Window window) {}

    /** The run has asked for a part of the server that a stand-in for it lacks, such as "history, presence or groups". */
    default void usedServer(Run run, String part) {}

    default void decided(Run run, Outcome outcome) {}

    default void drained(Run run) {}

    /** An After function had as many dead letters as are kept, so its oldest were deleted. */
    default void droppedDeadLetters(String function, int count) {}
}
