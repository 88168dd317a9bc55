package dev.sluice.internal.process;

import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Ports;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** In the host: carries out one child's port calls. */
final class PortRelay {
    private final FrameSocket link;
    private final Map<Long, CompletableFuture<?>> pending = new ConcurrentHashMap<>();

    PortRelay(FrameSocket link) {
        this.link = link;
    }

    /** {@code ports} are those of the call's owner, or null if it has ended. */
    void call(Frame.PortCall frame, @Nullable Ports ports) {
        CompletableFuture<?> result = ports == null
                ? CompletableFuture.failedFuture(new ModuleException("the invocation has ended"))
                : PortMethods.call(ports, frame.method(), frame.arguments());
        if (result == null) {
            return;
        }
        pending.put(frame.call(), result);
        var _ = result.whenComplete((value, failure) -> {
            if (pending.remove(frame.call()) != null) {
                link.send(
                        failure == null
                                ? new Frame.PortResult(frame.call(), Json.trusted(Wire.encode(value)))
                                : toFrame(frame, failure));
            }
        });
    }

    private static Frame toFrame(Frame.PortCall call, Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        if (cause instanceof ModuleException refusal) {
            return new Frame.PortFailure(call.call(), refusal.errorName(), String.valueOf(refusal.getMessage()));
        }
        LoggerFactory.getLogger(PortRelay.class).error("{} failed", call.method(), failure);
        return new Frame.PortFailure(call.call(), "Error", "internal error; the server's log has the details");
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
