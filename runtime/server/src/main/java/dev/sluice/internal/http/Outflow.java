package dev.sluice.internal.http;

import dev.sluice.internal.memory.MemoryAccount;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** Watches what is written to one client, and cuts off a client that has stopped reading. Use it on the event loop. */
final class Outflow {
    /** How long a client may take over each {@link #CHUNK_BYTES}. */
    static final Duration STALL_TIME = Duration.ofSeconds(30);

    /** The same, while others are kept waiting for the memory. */
    static final Duration STALL_TIME_UNDER_PRESSURE = Duration.ofSeconds(5);

    private static final int CHUNK_BYTES = 64 << 10;
    private static final long CHECK_MILLIS = 500;
    private static final CompletableFuture<?> WRITTEN = CompletableFuture.allOf();

    private final Vertx vertx;
    private final Capacity capacity;
    private final Runnable abort;

    private int unfinished;
    private int largestInChunks;
    private long lastProgress;
    private long refusalsSeen;
    private long timer;

    Outflow(Vertx vertx, Capacity capacity, Runnable abort) {
        this.vertx = vertx;
        this.capacity = capacity;
        this.abort = abort;
    }

    static Outflow of(RoutingContext routing) {
        return new Outflow(routing.vertx(), Capacity.of(routing), () -> Sockets.abort(routing.request()));
    }

    /** Writes in chunks, so that a slow reader can be told from a stalled one. Completes as {@link #watch} does. */
    CompletableFuture<?> write(HttpServerResponse response, Buffer bytes) {
        CompletableFuture<?> last = WRITTEN;
        for (int at = 0; at < bytes.length(); at += CHUNK_BYTES) {
            Buffer chunk =
                    bytes.length() <= CHUNK_BYTES ? bytes : bytes.slice(at, Math.min(bytes.length(), at + CHUNK_BYTES));
            last = watch(response.write(chunk), chunk.length());
        }
        return last;
    }

    /** Completes when the system has taken the bytes, or the connection has ended. */
    CompletableFuture<?> watch(Future<Void> write, int bytes) {
        if (write.isComplete()) {
            return WRITTEN;
        }
        if (unfinished++ == 0) {
            largestInChunks = 0;
            lastProgress = capacity.millis().getAsLong();
            refusalsSeen = capacity.memory().refusals(MemoryAccount.Use.WRITES);
            timer = vertx.setPeriodic(CHECK_MILLIS, _ -> check());
        }
        largestInChunks = Math.max(largestInChunks, Math.ceilDiv(bytes, CHUNK_BYTES));
        CompletableFuture<Boolean> finished = new CompletableFuture<>();
        write.onComplete(result -> {
            lastProgress = capacity.millis().getAsLong();
            if (--unfinished == 0) {
                vertx.cancelTimer(timer);
            }
            finished.complete(result.succeeded());
        });
        return finished;
    }

    boolean isIdle() {
        return unfinished == 0;
    }

    private void check() {
        long refusals = capacity.memory().refusals(MemoryAccount.Use.WRITES);
        boolean pressed = refusals > refusalsSeen || capacity.memory().hasWaiters(MemoryAccount.Use.WRITES);
        refusalsSeen = refusals;
        long allowed = pressed ? STALL_TIME_UNDER_PRESSURE.toMillis() : STALL_TIME.toMillis() * largestInChunks;
        if (capacity.millis().getAsLong() - lastProgress > allowed) {
            vertx.cancelTimer(timer);
            abort.run();
        }
    }
}
