/** Runs sources and sinks: their order, positions, retries and dead letters. Begin with {@link Relays}. */
@NullMarked
package dev.sluice.internal.relay;

import org.jspecify.annotations.NullMarked;
