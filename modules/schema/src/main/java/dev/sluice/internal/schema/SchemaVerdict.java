package dev.sluice.internal.schema;

import java.util.List;

/**
 * What came of validating a value within a budget.
 *
 * @param faults empty only if the value passes. If the steps ran out, the one fault says so
 * @param steps how many were used
 * @param outOfSteps whether a larger budget might give another answer
 */
public record SchemaVerdict(List<Fault> faults, long steps, boolean outOfSteps) {}
