package dev.sluice.internal.store;

import java.time.Duration;
import java.time.InstantSource;

/**
 * How a backend is opened.
 *
 * @param clock a shared backend has one of its own, and ignores this
 * @param maxBytes the most that it may hold. It also keeps within what its disk or its memory has room for
 * @param patience how long to keep trying a server that cannot be reached
 */
public record StoreSettings(Durability durability, InstantSource clock, long maxBytes, Duration patience) {
    /** For a command, which has someone waiting for it. */
    public static StoreSettings of(Durability durability, InstantSource clock) {
        return new StoreSettings(durability, clock, Long.MAX_VALUE, Duration.ZERO);
    }
}
