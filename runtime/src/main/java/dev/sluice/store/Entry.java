package dev.sluice.store;

/** A committed message. */
public record Entry(long timetoken, Message message) {}
