package dev.sluice.internal.http;

import dev.sluice.internal.memory.MemoryAccount;
import io.vertx.ext.web.RoutingContext;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;

/**
 * What the routes of one server share in order to stay within its means.
 *
 * @param workers for work that is too long for an event loop
 * @param millis a monotonic clock
 */
public record Capacity(MemoryAccount memory, Executor workers, LongSupplier millis) {
    private static final String KEY = Capacity.class.getName();

    /** Makes it known to the handlers that follow. */
    void attachTo(RoutingContext routing) {
        routing.put(KEY, this).next();
    }

    public static Capacity of(RoutingContext routing) {
        return Objects.requireNonNull(routing.get(KEY));
    }

    /** A share of the memory account for something that one request holds. */
    static MemoryAccount.Holder holderFor(RoutingContext routing, MemoryAccount.Use use) {
        return of(routing).memory().newHolder(use);
    }
}
