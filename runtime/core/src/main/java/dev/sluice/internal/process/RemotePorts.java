package dev.sluice.internal.process;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Ports;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.lang.reflect.Type;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** In a child: ports whose calls the host carries out. */
final class RemotePorts {
    private record Pending(CompletableFuture<@Nullable Object> result, Type type) {}

    private final FrameSocket link;
    private final AtomicLong calls = new AtomicLong();
    private final Map<Long, Pending> pending = new ConcurrentHashMap<>();

    RemotePorts(FrameSocket link) {
        this.link = link;
    }

    Ports of(long owner) {
        return proxy(
                Ports.class,
                (_, port, _) -> PortMethods.isLocal(port)
                        ? InstantSource.system()
                        : proxy(
                                port.getReturnType(),
                                (self, method, arguments) -> method.isDefault()
                                        ? InvocationHandler.invokeDefault(self, method, arguments)
                                        : call(owner, method, arguments)));
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }

    private @Nullable CompletableFuture<@Nullable Object> call(
            long owner, Method method, @Nullable Object @Nullable [] arguments) {
        long call = calls.incrementAndGet();
        CompletableFuture<@Nullable Object> result = null;
        if (method.getReturnType() != void.class) {
            result = new CompletableFuture<>();
            pending.put(call, new Pending(result, PortMethods.resultType(method)));
            var _ = result.whenComplete((_, _) -> {
                // Still pending, so it was not the host that completed it.
                if (pending.remove(call) != null) {
                    link.send(new Frame.PortCancel(call));
                }
            });
        }
        link.send(new Frame.PortCall(call, owner, PortMethods.nameOf(method), PortMethods.encode(arguments)));
        return result;
    }

    void complete(Frame.PortResult frame) {
        Pending call = pending.remove(frame.call());
        if (call != null) {
            call.result().complete(Wire.decode(frame.value(), call.type()));
        }
    }

    void fail(Frame.PortFailure frame) {
        Pending call = pending.remove(frame.call());
        if (call != null) {
            call.result().completeExceptionally(new ModuleException(frame.errorName(), frame.message()));
        }
    }
}
