package dev.sluice.internal.sandbox;

import dev.sluice.api.Json;
import dev.sluice.api.port.Channels;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.api.port.State;
import dev.sluice.internal.memory.MemoryAccount;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The large results of one invocation's calls, which are charged to its function until its script has taken them. */
public final class HeldResults implements AutoCloseable {
    public static final String NO_ROOM =
            "the function's calls hold too much memory just now; make fewer large ones at once";

    /** An invocation's budgets bound how many smaller ones it can have. */
    public static final int LARGE_BYTES = 4 << 10;

    private final MemoryAccount.Holder memory;

    // Guarded by this.
    private final Deque<MemoryAccount.Reservation> held = new ArrayDeque<>(0);
    private boolean closed;

    public HeldResults(MemoryAccount.Holder memory) {
        this.memory = memory;
    }

    /** Returns false if there is no room. */
    public boolean hold(@Nullable Object result) {
        long bytes = weightOf(result);
        if (bytes < LARGE_BYTES) {
            return true;
        }
        // The network has found room for a reply already, and the request cannot be taken back.
        MemoryAccount.Reservation room =
                result instanceof OutboundHttp.Response ? memory.charge(bytes) : memory.tryReserve(bytes);
        if (room != null && !keep(room)) {
            room.close();
        }
        return room != null;
    }

    private synchronized boolean keep(MemoryAccount.Reservation room) {
        return !closed && held.add(room);
    }

    /** Returns whether there was one. */
    public boolean releaseOldest() {
        MemoryAccount.Reservation oldest;
        synchronized (this) {
            oldest = held.poll();
        }
        if (oldest != null) {
            oldest.close();
        }
        return oldest != null;
    }

    public static long weightOf(@Nullable Object result) {
        return switch (result) {
            case OutboundHttp.Response reply -> reply.body().length;
            case Json json -> json.bytes().length;
            case String text -> text.length();
            case Optional<?> maybe -> weightOf(maybe.orElse(null));
            case Channels.Stored stored -> weightOf(stored.message()) + weightOf(stored.meta());
            case Channels.Occupant occupant -> occupant.user().length() + weightOf(occupant.state());
            case State.Update update -> weightOf(update.value());
            case State.Listing listing -> weightOf(listing.entries());
            case State.Entry entry -> entry.key().length() + weightOf(entry.value());
            case List<?> items ->
                items.stream().mapToLong(item -> 48 + weightOf(item)).sum();
            case null, default -> 0;
        };
    }

    @Override
    public void close() {
        synchronized (this) {
            closed = true;
        }
        while (releaseOldest()) {}
    }
}
