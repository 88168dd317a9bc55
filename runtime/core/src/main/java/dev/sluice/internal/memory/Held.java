package dev.sluice.internal.memory;

/** A value with the room that it takes. */
public record Held<T>(T value, MemoryAccount.Reservation room) {}
