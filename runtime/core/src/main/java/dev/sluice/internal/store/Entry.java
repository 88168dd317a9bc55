package dev.sluice.internal.store;

/** A committed message. */
public record Entry(long timetoken, StoredMessage message) {}
