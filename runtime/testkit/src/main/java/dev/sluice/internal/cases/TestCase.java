package dev.sluice.internal.cases;

/** Something that passes or fails: a written case, or a channel's generated messages. */
public interface TestCase {
    String name();

    /** Blocks until all that it set off has ended. */
    CaseResult run(CaseRunner runner);
}
