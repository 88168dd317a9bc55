package dev.sluice.internal.pipeline;

import dev.sluice.api.Json;

/** What became of a publication. */
public sealed interface Receipt permits Receipt.Accepted, Refusal {
    /** Committed, on the channel and in the form that the functions left it. */
    record Accepted(long timetoken, String channel, Json message) implements Receipt {}
}
