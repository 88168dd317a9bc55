package dev.sluice.internal.process;

import dev.sluice.api.port.Ports;
import dev.sluice.internal.concurrent.Threads;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.sandbox.HeldResults;
import dev.sluice.internal.sandbox.InvocationListener;
import dev.sluice.internal.sandbox.LoadedFunction;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Restriction;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.sandbox.WaitClock;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The whole life of a child: it runs what the host asks in its own sandboxes, and ends when the socket does. */
public final class SandboxService {
    static final long HEARTBEAT_NANOS = 200_000_000;

    private final Sandboxes sandboxes;
    private final FrameSocket link = new FrameSocket();
    private final RemotePorts ports = new RemotePorts(link);
    private final Map<Long, RemoteListener> invocations = new ConcurrentHashMap<>();

    /** Of this process's own heap, for what its invocations keep while they await. */
    private final MemoryAccount account = MemoryAccount.ofHeap();

    // Guarded by this. A function is in one of the two.
    private final Map<Long, LoadedFunction> loaded = new HashMap<>();
    private final Map<Long, List<Frame>> waitingForLoad = new HashMap<>();
    private final Map<Long, MemoryAccount.FunctionMemory> memories = new HashMap<>();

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
                    memories.remove(retire.function());
                    function.retire();
                });
            case Frame.Waiting waiting -> noteWaiting(waiting);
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
        long id = invoke.invocation();
        boolean known = onceLoaded(invoke.function(), invoke, function -> {
            RemoteListener listener =
                    new RemoteListener(id, memories.computeIfAbsent(invoke.function(), _ -> account.newFunction()));
            invocations.put(id, listener);
            function.invoke(invoke.event(), listener);
        });
        if (!known) {
            link.send(new Frame.Decided(
                    id, new Outcome.Failed(Outcome.Cause.BAD_RESULT, "it did not load again after a restart")));
            link.send(new Frame.Drained(id));
        }
    }

    private void noteWaiting(Frame.Waiting frame) {
        RemoteListener listener = invocations.get(frame.invocation());
        if (listener != null && frame.begun()) {
            listener.waits.begin();
        } else if (listener != null) {
            listener.waits.end();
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

    private final class RemoteListener implements InvocationListener {
        private final long invocation;
        private final Ports own;
        private final MemoryAccount.FunctionMemory memory;
        private final WaitClock waits = new WaitClock();

        /** The host keeps their room until it hears that they have been taken. */
        private final AtomicInteger largeResults = new AtomicInteger();

        RemoteListener(long invocation, MemoryAccount.FunctionMemory memory) {
            this.invocation = invocation;
            this.own = ports.of(invocation);
            this.memory = memory;
        }

        @Override
        public Ports ports() {
            return own;
        }

        @Override
        public MemoryAccount.FunctionMemory memory() {
            return memory;
        }

        @Override
        public WaitClock waits() {
            return waits;
        }

        @Override
        public boolean holdResult(@Nullable Object result) {
            if (HeldResults.weightOf(result) >= HeldResults.LARGE_BYTES) {
                largeResults.incrementAndGet();
            }
            return true;
        }

        @Override
        public void resumed() {
            if (largeResults.getAndUpdate(count -> Math.max(0, count - 1)) > 0) {
                link.send(new Frame.Resumed(invocation));
            }
        }

        @Override
        public void decided(Outcome outcome) {
            link.send(new Frame.Decided(invocation, outcome));
        }

        @Override
        public void drained() {
            invocations.remove(invocation);
            link.send(new Frame.Drained(invocation));
        }
    }
}
