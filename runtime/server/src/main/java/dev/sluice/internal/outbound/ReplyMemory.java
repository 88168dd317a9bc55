package dev.sluice.internal.outbound;

import static java.util.concurrent.TimeUnit.MINUTES;

import dev.sluice.api.ModuleException;
import dev.sluice.internal.memory.MemoryAccount.Holder;
import dev.sluice.internal.memory.MemoryAccount.Reservation;
import dev.sluice.internal.outbound.CallClock.Shortage;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;

/**
 * What one call has reserved for its reply.
 *
 * <p>A reply of unknown size grows in steps, by the banker's rule: a step is taken only when all that the reply could
 * still need would fit. So of the replies that hold some memory and want more, one can always finish.
 */
final class ReplyMemory implements AutoCloseable {
    /** Ends a wait for memory that the caller itself holds, as in the bodies of its other requests. */
    private static final long MAX_WAIT_MINUTES = 5;

    private final Holder holder;
    private final CallClock clock;
    private final List<Reservation> parts = new ArrayList<>();
    private long held;

    ReplyMemory(Holder holder, CallClock clock) {
        this.holder = holder;
        this.clock = clock;
    }

    /** Returns once at least {@code bytes} are held in all, of a reply that can never need more than {@code most}. */
    void growTo(long bytes, long most) throws InterruptedException {
        if (bytes <= held) {
            return;
        }
        CompletableFuture<Reservation> rest = holder.reserve(most - held);
        if (rest.isDone()) {
            long total = Math.min(most, Math.max(bytes, 2 * held));
            rest.join().resize(total - held);
            held = total;
        } else {
            // Memory is short, so all is kept: the reply then finishes without another wait.
            await(rest);
            held = most;
        }
        parts.add(rest.join());
    }

    /** Gives back all but {@code bytes}. */
    void shrinkTo(long bytes) {
        if (bytes < held) {
            Reservation exact = holder.charge(bytes);
            close();
            parts.add(exact);
            held = bytes;
        }
    }

    private void await(CompletableFuture<Reservation> wanted) throws InterruptedException {
        try {
            clock.waitFor(Shortage.MEMORY, () -> {
                try {
                    wanted.get(MAX_WAIT_MINUTES, MINUTES);
                } catch (ExecutionException | TimeoutException e) {
                    throw new ModuleException("the server had no memory free to hold the reply");
                }
            });
        } catch (InterruptedException | RuntimeException e) {
            wanted.cancel(false);
            var _ = wanted.thenAccept(Reservation::close);
            throw e;
        }
    }

    @Override
    public void close() {
        parts.forEach(Reservation::close);
        parts.clear();
        held = 0;
    }
}
