package dev.sluice.internal.process;

import dev.sluice.api.ModuleException;
import dev.sluice.internal.concurrent.Causes;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.sandbox.HeldResults;
import dev.sluice.internal.sandbox.InvocationListener;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** In the host: carries out one child's port calls. */
final class PortRelay {
    /** More than any line of a log, which has no way to be refused. */
    private static final int LARGE_ARGUMENTS_BYTES = 128 << 10;

    private final FrameSocket link;
    private final Map<Long, CompletableFuture<?>> pending = new ConcurrentHashMap<>();

    PortRelay(FrameSocket link) {
        this.link = link;
    }

    /** {@code owner} is null if it has ended. */
    void call(Frame.PortCall frame, @Nullable InvocationListener owner) {
        if (owner == null) {
            link.send(new Frame.PortFailure(frame.call(), "Error", "the invocation has ended"));
            return;
        }
        long bytes = frame.arguments().stream().mapToLong(Wire.Encoded::size).sum();
        MemoryAccount.FunctionMemory memory = bytes < LARGE_ARGUMENTS_BYTES ? null : owner.memory();
        MemoryAccount.Reservation room = memory == null ? null : memory.calls().tryReserve(bytes);
        if (memory != null && room == null) {
            link.send(new Frame.PortFailure(frame.call(), "Error", HeldResults.NO_ROOM));
            return;
        }
        CompletableFuture<?> result = PortMethods.call(owner.ports(), frame.method(), frame.arguments());
        if (result != null) {
            relay(frame.call(), frame.method(), result, owner);
        }
        if (room != null) {
            var _ = Objects.requireNonNullElse(result, CompletableFuture.allOf())
                    .whenComplete((_, _) -> room.close());
        }
    }

    private void relay(long call, String method, CompletableFuture<?> result, InvocationListener owner) {
        pending.put(call, result);
        var _ = result.whenComplete((value, failure) -> {
            if (pending.remove(call) == null) {
                return;
            } else if (failure != null) {
                link.send(toFrame(call, method, failure));
            } else {
                link.send(
                        owner.holdResult(value)
                                ? new Frame.PortResult(call, Wire.encode(value))
                                : new Frame.PortFailure(call, "Error", HeldResults.NO_ROOM));
            }
        });
    }

    private static Frame toFrame(long call, String method, Throwable failure) {
        Throwable cause = Causes.unwrap(failure);
        if (cause instanceof ModuleException refusal) {
            return new Frame.PortFailure(call, refusal.errorName(), String.valueOf(refusal.getMessage()));
        }
        LoggerFactory.getLogger(PortRelay.class).error("{} failed", method, failure);
        return new Frame.PortFailure(call, "Error", "internal error; the server's log has the details");
    }

    void cancel(long call) {
        CompletableFuture<?> result = pending.remove(call);
        if (result != null) {
            result.cancel(false);
        }
    }

    void cancelAll() {
        pending.keySet().forEach(this::cancel);
    }
}
