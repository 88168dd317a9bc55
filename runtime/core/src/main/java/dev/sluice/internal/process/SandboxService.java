package dev.sluice.internal.process;

import dev.sluice.api.port.Ports;
import dev.sluice.internal.concurrent.Threads;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.sandbox.InvocationListener;
import dev.sluice.internal.sandbox.LoadedFunction;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Restriction;
import dev.sluice.internal.sandbox.Sandboxes;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The whole life of a child: it runs what the host asks in its own sandboxes, and ends when the socket does. */
public final class SandboxService {
    static final long HEARTBEAT_NANOS = 200_000_000;

    private final Sandboxes sandboxes;
    private final FrameSocket link = new FrameSocket();
    private final RemotePorts ports = new RemotePorts(link);

    // Guarded by this. A function is in one of the two.
    private final Map<Long, LoadedFunction> loaded = new HashMap<>();
    private final Map<Long, List<Frame>> waitingForLoad = new HashMap<>();

    private SandboxService(Sandboxes sandboxes) {
        this.sandboxes = sandboxes;
    }

    /** Never returns. The system closes the socket however the host ends, so no child outlives it. */
    public static void serve(Path socket, Sandboxes sandboxes) {
        // Halting needs no memory and waits for no thread, and the host knows what to do about a child that is gone.
        Thread.setDefaultUncaughtExceptionHandler((_, _) -> Runtime.getRuntime().halt(1));
        SandboxService service = new SandboxService(sandboxes);
        Thread.ofPlatform().name("heartbeat").daemon().start(service::beat);
        try {
            service.link.run(
                    SocketChannel.open(UnixDomainSocketAddress.of(socket)),
                    new Threads("sandbox-link"),
                    service::receive);
        } catch (IOException hostIsGone) {
            Runtime.getRuntime().halt(0);
        }
    }

    private void beat() {
        while (true) {
            List<String> stuck =
                    sandboxes.restrictions().stream().map(Restriction::function).toList();
            link.send(new Frame.Heartbeat(sandboxes.description(), stuck));
            LockSupport.parkNanos(HEARTBEAT_NANOS);
        }
    }

    private synchronized void receive(Frame frame) {
        switch (frame) {
            case Frame.Load load -> load(load);
            case Frame.Invoke invoke -> invoke(invoke);
            case Frame.Shed shed -> onceLoaded(shed.function(), shed, function -> function.shed(shed.reason()));
            case Frame.Retire retire ->
                onceLoaded(retire.function(), retire, function -> {
                    loaded.remove(retire.function());
                    function.retire();
                });
            case Frame.PortResult result -> ports.complete(result);
            case Frame.PortFailure failure -> ports.fail(failure);
            default -> throw new IllegalArgumentException("not a frame for a child: " + frame.getClass());
        }
    }

    private void load(Frame.Load load) {
        List<Frame> earlier = waitingForLoad.putIfAbsent(load.function(), new ArrayList<>());
        if (earlier != null) {
            // It was retired, and is wanted again, before it has even loaded.
            earlier.add(load);
            return;
        }
        var _ = sandboxes
                .load(load.program(), ports.of(load.function()))
                .whenCompleteAsync((function, failure) -> finishLoading(load.function(), function, failure));
    }

    private synchronized void finishLoading(long id, @Nullable LoadedFunction function, @Nullable Throwable failure) {
        List<String> problems = List.of();
        if (function != null) {
            loaded.put(id, function);
        } else if (failure != null && failure.getCause() instanceof ProjectException broken) {
            problems = broken.problems();
        } else {
            problems = List.of("a function could not be loaded: " + failure);
        }
        link.send(new Frame.Loaded(id, problems));
        List<Frame> waiting = waitingForLoad.remove(id);
        if (waiting != null) {
            waiting.forEach(this::receive);
        }
    }

    private void invoke(Frame.Invoke invoke) {
        InvocationListener listener = new RemoteListener(invoke.invocation(), ports.of(invoke.invocation()), link);
        if (!onceLoaded(invoke.function(), invoke, function -> function.invoke(invoke.event(), listener))) {
            listener.fail(new Outcome.Failed(Outcome.Cause.BAD_RESULT, "it did not load again after a restart"));
        }
    }

    /** Returns false if there is no such function. */
    private boolean onceLoaded(long id, Frame frame, Consumer<LoadedFunction> action) {
        LoadedFunction function = loaded.get(id);
        List<Frame> waiting = waitingForLoad.get(id);
        if (function != null) {
            action.accept(function);
        } else if (waiting != null) {
            waiting.add(frame);
        }
        return function != null || waiting != null;
    }

    private record RemoteListener(long invocation, Ports ports, FrameSocket link) implements InvocationListener {
        @Override
        public void decided(Outcome outcome) {
            link.send(new Frame.Decided(invocation, outcome));
        }

        @Override
        public void drained() {
            link.send(new Frame.Drained(invocation));
        }
    }
}
