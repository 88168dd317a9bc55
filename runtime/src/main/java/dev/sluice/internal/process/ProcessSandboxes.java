package dev.sluice.internal.process;

import dev.sluice.api.port.Ports;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.InvocationListener;
import dev.sluice.internal.sandbox.LoadedFunction;
import dev.sluice.internal.sandbox.Outcome.Cause;
import dev.sluice.internal.sandbox.Outcome.Failed;
import dev.sluice.internal.sandbox.Program;
import dev.sluice.internal.sandbox.Restriction;
import dev.sluice.internal.sandbox.Sandboxes;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides which child runs which function, and replaces children that are stuck or dead.
 *
 * <p>Each function belongs to a ward, and each ward has at most one child that takes new work, started when it is first
 * needed. Functions begin in a common ward, since a JVM for each would cost too much. One that sticks a child, or was
 * at work when a child died, moves to one of a few wards for suspects and stays there until it is deployed anew.
 *
 * <p>A child with a stuck thread still serves its other functions. So they stay until its successor has loaded them,
 * and it is killed when their invocations have drained.
 */
public final class ProcessSandboxes implements Sandboxes {
    private static final Logger LOG = LoggerFactory.getLogger(ProcessSandboxes.class);
    private static final int SUSPECT_WARDS = 3;
    private static final long NANOS_BETWEEN_STARTS = 1_000_000_000;
    private static final Failed RESTARTING = new Failed(Cause.UNAVAILABLE, "its process ended, and is being replaced");

    /** Ward 0 is the common one. File names beyond ASCII need a child with a locale. */
    private record Group(int number, boolean unicode) {}

    private final List<String> command;
    private volatile String engine = "GraalJS";

    // Guarded by this.
    private final Map<RemoteFunction, Group> wards = new HashMap<>();
    private final Map<RemoteFunction, Child> placements = new HashMap<>();
    private final Map<Group, Child> open = new HashMap<>();
    private final Map<Group, Long> lastStarted = new HashMap<>();
    private final Set<Child> children = new HashSet<>();
    private long lastId;
    private boolean closed;

    /** {@code command} starts a JVM that passes its last argument, which is added here, to {@link SandboxService}. */
    public ProcessSandboxes(List<String> command) {
        this.command = List.copyOf(command);
        Thread.ofPlatform().name("sandbox-supervisor").daemon().start(() -> {
            while (patrol()) {
                LockSupport.parkNanos(SandboxService.HEARTBEAT_NANOS);
            }
        });
    }

    @Override
    public synchronized CompletableFuture<LoadedFunction> load(Program program, Ports ports) {
        RemoteFunction function = new RemoteFunction(++lastId, program, ports, this);
        wards.put(function, ward(0, function));
        return place(function)
                .load(function)
                .whenCompleteAsync((_, failure) -> {
                    if (failure != null) {
                        retire(function);
                    }
                })
                .thenApply(_ -> function);
    }

    void invoke(RemoteFunction function, Event event, InvocationListener caller) {
        if (!trySend(function, event, caller)) {
            caller.fail(RESTARTING);
        }
    }

    private synchronized boolean trySend(RemoteFunction function, Event event, InvocationListener caller) {
        if (closed || (!placements.containsKey(function) && mustWaitToStart(wardOf(function)))) {
            return false;
        }
        boolean sent = place(function).invoke(++lastId, function, event, caller);
        if (!wards.containsKey(function)) {
            retire(function);
        }
        return sent;
    }

    synchronized void shed(RemoteFunction function, Failed reason) {
        children.forEach(child -> child.shed(function, reason));
    }

    synchronized void retire(RemoteFunction function) {
        wards.remove(function);
        placements.remove(function);
        children.forEach(child -> child.unload(function));
    }

    private static Group ward(int number, RemoteFunction function) {
        return new Group(
                number, !function.program().code().files().keySet().stream().allMatch(ChildProcess::isAscii));
    }

    /** A retired function may still get a late invocation. */
    private Group wardOf(RemoteFunction function) {
        Group ward = wards.get(function);
        return ward == null ? ward(0, function) : ward;
    }

    private Child place(RemoteFunction function) {
        return placements.computeIfAbsent(function, _ -> childOf(wardOf(function)));
    }

    /** Keeps children that die as they start from being started in a tight loop. */
    private boolean mustWaitToStart(Group ward) {
        Long last = lastStarted.get(ward);
        return !open.containsKey(ward) && last != null && System.nanoTime() - last < NANOS_BETWEEN_STARTS;
    }

    private Child childOf(Group ward) {
        return open.computeIfAbsent(ward, _ -> {
            Child child = new Child(new ChildProcess(command, ward.unicode()), new ChildListener());
            children.add(child);
            lastStarted.put(ward, System.nanoTime());
            child.start();
            return child;
        });
    }

    /** Moves a function of the common ward to the emptiest ward for suspects. */
    private void suspect(RemoteFunction function) {
        if (wards.containsKey(function) && wardOf(function).number() == 0) {
            LOG.warn(
                    "Function '{}' now runs apart from the others",
                    function.program().name());
            wards.put(
                    function,
                    IntStream.rangeClosed(1, SUSPECT_WARDS)
                            .mapToObj(number -> ward(number, function))
                            .min(Comparator.comparingInt(ward -> Collections.frequency(wards.values(), ward)))
                            .orElseThrow());
        }
    }

    private List<RemoteFunction> placedIn(Child child) {
        return placements.entrySet().stream()
                .filter(placement -> placement.getValue().equals(child))
                .map(Map.Entry::getKey)
                .toList();
    }

    private synchronized void evacuate(Child child, List<String> stuck) {
        boolean isFirstNews = open.values().remove(child);
        for (RemoteFunction function : placedIn(child)) {
            if (stuck.contains(function.program().name())) {
                LOG.warn(
                        "Function '{}' will not stop, so its process is replaced",
                        function.program().name());
                suspect(function);
                leave(child, function);
            } else if (isFirstNews) {
                var _ = childOf(wardOf(function)).load(function).whenCompleteAsync((_, _) -> leave(child, function));
            }
        }
    }

    private synchronized void leave(Child child, RemoteFunction function) {
        placements.remove(function, child);
        child.unload(function);
    }

    private synchronized Failed replace(Child child, Set<RemoteFunction> busy) {
        children.remove(child);
        if (open.values().remove(child) && !closed) {
            LOG.warn("A sandbox process ended unexpectedly, and will be replaced");
        }
        placedIn(child).forEach(placements::remove);
        // A suspect that dies with nobody else at work has only itself to blame, and its breaker should hear of it.
        boolean isOwnFault = busy.size() == 1 && wardOf(busy.iterator().next()).number() > 0;
        if (!closed) {
            busy.forEach(this::suspect);
        }
        return isOwnFault ? new Failed(Cause.OVER_BUDGET, "its process ended while running it") : RESTARTING;
    }

    /** Returns whether to go on. */
    private synchronized boolean patrol() {
        for (Child child : children) {
            child.checkHeartbeat();
            boolean isCommon = child.equals(open.get(new Group(0, false)));
            if (!isCommon && child.isIdle()) {
                open.values().remove(child);
                placedIn(child).forEach(placements::remove);
                child.kill();
            }
        }
        return !closed;
    }

    @Override
    public synchronized List<Restriction> concerns() {
        return wards.entrySet().stream()
                .filter(entry -> entry.getValue().number() > 0)
                .map(entry -> new Restriction(entry.getKey().program().name(), Restriction.Kind.ISOLATED))
                .toList();
    }

    @Override
    public String description() {
        return engine + ", in child processes";
    }

    @Override
    public synchronized void close() {
        closed = true;
        children.forEach(Child::kill);
    }

    private final class ChildListener implements Child.Supervisor {
        @Override
        public void heard(Child child, Frame.Heartbeat heartbeat) {
            engine = heartbeat.description();
            if (!heartbeat.stuck().isEmpty()) {
                evacuate(child, heartbeat.stuck());
            }
        }

        @Override
        public Failed died(Child child, Set<RemoteFunction> busy) {
            return replace(child, busy);
        }
    }
}
