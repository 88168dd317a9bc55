package dev.sluice.internal.sandbox;

/** How often one statement of a project's own code has begun to run. Its place is in the file as it was written. */
public record StatementCount(String file, int line, long count) {}
