package dev.sluice.internal.pipeline;

import dev.sluice.api.Json;

/** What became of a publication. */
public sealed interface Receipt permits Receipt.Accepted, Refusal {
    /**
     * Committed, on the channel and in the form that the functions left it. A repeat of an idempotency key has the first
     * timetoken, and nothing of it was stored.
     */
    record Accepted(long timetoken, String channel, Json message, boolean isRepeat) implements Receipt {}
}
