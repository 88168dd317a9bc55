package dev.sluice.internal.store;

/** What an acknowledged write survives. */
public enum Durability {
    /** The end of the process, however abrupt. A power cut can lose the last moments, but corrupts nothing. */
    PROCESS,
    /** A power cut too: each commit waits for the disk. */
    FSYNC
}
