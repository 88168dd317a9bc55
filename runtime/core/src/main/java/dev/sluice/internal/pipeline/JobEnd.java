package dev.sluice.internal.pipeline;

import dev.sluice.internal.sandbox.Outcome;
import java.time.Duration;

/** How a try at a job ended. */
public sealed interface JobEnd {
    record Ran(Outcome outcome) implements JobEnd {}

    /** The run has itself completed the job. */
    record Completed() implements JobEnd {}

    /** This job cannot run yet, which says nothing of the others, and is no failure. */
    record Postponed(Duration delay) implements JobEnd {}
}
