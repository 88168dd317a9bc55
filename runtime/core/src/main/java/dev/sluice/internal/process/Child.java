package dev.sluice.internal.process;

import dev.sluice.api.port.Log;
import dev.sluice.api.port.Ports;
import dev.sluice.internal.concurrent.Threads;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.InvocationListener;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Outcome.Failed;
import dev.sluice.internal.sandbox.WaitClock;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The host's view of one child: what is loaded in it and which invocations it has yet to finish. Whatever the child does, each invocation
 * is decided once and drains once. Listeners and the supervisor are never called with this object's lock held.
 */
final class Child {
    /** Called on the thread that reads from the child. */
    interface Supervisor {
        void heard(Child child, Frame.Heartbeat heartbeat);

        /**
         * The child is gone, and takes no more work.
         *
         * @param busy the functions that had invocations in it
         * @return what those invocations should fail with
         */
        Failed died(Child child, Set<RemoteFunction> busy);
    }

    private static final Logger LOG = LoggerFactory.getLogger(Child.class);

    // Counted in the host's own checks and not in time, so that a pause of the host's is not held against the child.
    private static final int MAX_SILENT_CHECKS = 25;
    private static final int MAX_CHECKS_TO_START = 300;

    private record Placed(RemoteFunction function, CompletableFuture<Void> loaded) {}

    private static final class Pending {
        final RemoteFunction function;
        final InvocationListener listener;
        boolean decided; // Only the reading thread touches it.

        Pending(RemoteFunction function, InvocationListener listener) {
            this.function = function;
            this.listener = listener;
        }
    }

    private final ChildProcess process;
    private final Supervisor supervisor;
    private final FrameSocket link = new FrameSocket();
    private final PortRelay relay = new PortRelay(link);
    private final AtomicInteger checksLeft = new AtomicInteger(MAX_CHECKS_TO_START);

    // Guarded by this.
    private final Map<Long, Placed> placed = new HashMap<>();
    private final Map<Long, Pending> pending = new HashMap<>();
    private boolean dead;

    Child(ChildProcess process, Supervisor supervisor) {
        this.process = process;
        this.supervisor = supervisor;
    }

    void start(Threads threads) {
        threads.start(() -> {
            try {
                link.run(process.start(), threads, this::receive);
            } catch (IOException e) {
                LOG.debug("The link to a sandbox process ended", e);
            } catch (RuntimeException e) {
                LOG.error("A sandbox process sent something that makes no sense", e);
            } finally {
                handleExit();
                process.awaitExit();
            }
        });
    }

    /** Loads the function unless it is here already. Fails with a {@link ProjectException}. */
    synchronized CompletableFuture<Void> load(RemoteFunction function) {
        if (dead) {
            return CompletableFuture.failedFuture(lost(function));
        }
        return placed.computeIfAbsent(function.id(), id -> {
                    link.send(new Frame.Load(id, function.program()));
                    return new Placed(function, new CompletableFuture<>());
                })
                .loaded();
    }

    /** Returns false, having done nothing, if the child is gone. */
    synchronized boolean invoke(long id, RemoteFunction function, Event event, InvocationListener listener) {
        if (!dead) {
            var _ = load(function);
            pending.put(id, new Pending(function, listener));
            WaitClock waits = listener.waits();
            if (waits != null) {
                waits.watch(begun -> link.send(new Frame.Waiting(id, begun)));
            }
            link.send(new Frame.Invoke(id, function.id(), event));
        }
        return !dead;
    }

    synchronized void shed(RemoteFunction function, Failed reason) {
        link.send(new Frame.Shed(function.id(), reason));
    }

    /** Its invocations still finish. */
    synchronized void unload(RemoteFunction function) {
        Placed placement = placed.remove(function.id());
        if (placement != null) {
            link.send(new Frame.Retire(function.id()));
            placement.loaded().completeAsync(() -> null);
        }
    }

    synchronized boolean isIdle() {
        return placed.isEmpty() && pending.isEmpty();
    }

    /** Called once for each heartbeat that is due. Kills a child that has been silent for too long. */
    void checkHeartbeat() {
        if (checksLeft.decrementAndGet() == 0) {
            LOG.warn("A sandbox process has stopped answering, and is killed");
            kill();
        }
    }

    void kill() {
        process.kill();
    }

    private void receive(Frame frame) {
        checksLeft.set(MAX_SILENT_CHECKS);
        switch (frame) {
            case Frame.Heartbeat heartbeat -> supervisor.heard(this, heartbeat);
            case Frame.Loaded loaded -> finishLoading(loaded);
            case Frame.Decided decided -> decide(pending(decided.invocation(), false), decided.outcome());
            case Frame.Resumed resumed ->
                pending(resumed.invocation(), false).listener.resumed();
            case Frame.Drained drained -> end(pending(drained.invocation(), true), null);
            case Frame.PortCall call -> relay.call(call, ownerOf(call.owner()));
            case Frame.PortCancel cancel -> relay.cancel(cancel.call());
            default -> throw new IllegalArgumentException("not a frame for the host: " + frame.getClass());
        }
    }

    private void finishLoading(Frame.Loaded frame) {
        Placed placement;
        synchronized (this) {
            // After a failure, the next invocation tries again.
            placement = frame.problems().isEmpty() ? placed.get(frame.function()) : placed.remove(frame.function());
        }
        if (placement != null && frame.problems().isEmpty()) {
            placement.loaded().complete(null);
        } else if (placement != null) {
            placement.loaded().completeExceptionally(new ProjectException(frame.problems()));
        }
    }

    private synchronized Pending pending(long id, boolean settle) {
        Pending invocation = settle ? pending.remove(id) : pending.get(id);
        if (invocation == null) {
            throw new IllegalArgumentException("there is no invocation " + id);
        }
        return invocation;
    }

    private synchronized @Nullable InvocationListener ownerOf(long id) {
        record TopLevelCode(Ports ports) implements InvocationListener {
            @Override
            public void decided(Outcome outcome) {}

            @Override
            public void drained() {}
        }
        Pending invocation = pending.get(id);
        Placed placement = placed.get(id);
        return invocation != null
                ? invocation.listener
                : placement != null ? new TopLevelCode(placement.function().ports()) : null;
    }

    private static void decide(Pending invocation, Outcome outcome) {
        if (!invocation.decided) {
            invocation.decided = true;
            invocation.listener.decided(outcome);
        }
    }

    private static void end(Pending invocation, @Nullable Failed failure) {
        if (failure != null && invocation.decided) {
            invocation
                    .listener
                    .ports()
                    .log()
                    .write(Log.Level.ERROR, "work that was not awaited was stopped: " + failure.message());
        } else if (!invocation.decided) {
            decide(invocation, failure != null ? failure : new Failed(Outcome.Cause.BAD_RESULT, "it gave no outcome"));
        }
        invocation.listener.drained();
    }

    private void handleExit() {
        kill();
        List<Pending> unfinished;
        List<Placed> loaded;
        synchronized (this) {
            dead = true;
            unfinished = List.copyOf(pending.values());
            loaded = List.copyOf(placed.values());
            pending.clear();
            placed.clear();
        }
        relay.cancelAll();
        Failed failure = supervisor.died(
                this, unfinished.stream().map(each -> each.function).collect(Collectors.toSet()));
        loaded.forEach(placement -> placement.loaded().completeExceptionally(lost(placement.function())));
        unfinished.forEach(invocation -> end(invocation, failure));
    }

    private static ProjectException lost(RemoteFunction function) {
        return new ProjectException("function '" + function.program().name() + "' does not load: its process ended");
    }
}
