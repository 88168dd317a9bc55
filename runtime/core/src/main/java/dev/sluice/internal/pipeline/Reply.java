package dev.sluice.internal.pipeline;

import dev.sluice.internal.sandbox.Outcome;

/** What became of a call to a request function. */
public sealed interface Reply permits Reply.Sent, Refusal {
    record Sent(Outcome.Responded response) implements Reply {}
}
