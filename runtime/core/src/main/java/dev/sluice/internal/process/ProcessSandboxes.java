package dev.sluice.internal.process;

import dev.sluice.api.port.Ports;
import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.concurrent.Threads;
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
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides which child runs which function, and replaces children that are stuck or dead.
 *
 * <p>Each function belongs to a group, and each group has at most one child that takes new work, started when it is first
 * needed. Functions begin in a common group, since a JVM for each would cost too much. One that hangs a thread of a child, or was
 * at work when a child died, moves to one of a few groups for suspects and stays there until it is deployed anew.
 *
 * <p>A child with a stuck thread still serves its other functions. So they stay until its successor has loaded them,
 * and it is killed when their invocations have drained.
 */
public final class ProcessSandboxes implements Sandboxes {
    private static final Logger LOG = LoggerFactory.getLogger(ProcessSandboxes.class);
    private static final int SUSPECT_GROUPS = 3;
    private static final long NANOS_BETWEEN_STARTS = 1_000_000_000;
    private static final Failed RESTARTING = new Failed(Cause.UNAVAILABLE, "its process ended, and is being replaced");

    /** Group 0 is the common one. File names beyond ASCII need a child with a locale. */
    private record Group(int number, boolean unicode) {}

    private final List<String> command;
    private final Threads links = new Threads("sandbox-link");
    private final Loop supervisor = new Loop("sandbox-supervisor", this::inspectChildren);
    private volatile String engine = "GraalJS";

    // Guarded by this.
    private final Map<RemoteFunction, Group> groups = new HashMap<>();
    private final Map<RemoteFunction, Child> placements = new HashMap<>();
    private final Map<Group, Child> open = new HashMap<>();
    private final Map<Group, Long> lastStarted = new HashMap<>();
    private final Set<Child> children = new HashSet<>();
    private long lastId;
    private boolean closed;

    /** {@code command} starts a JVM that passes its last argument, which is added here, to {@link SandboxService}. */
    public ProcessSandboxes(List<String> command) {
        this.command = List.copyOf(command);
        supervisor.start();
    }

    @Override
    public synchronized CompletableFuture<LoadedFunction> load(Program program, Ports ports) {
        RemoteFunction function = new RemoteFunction(++lastId, program, ports, this);
        groups.put(function, group(0, function));
        return place(function)
                .load(function)
                .whenCompleteAsync((_, failure) -> {
                    if (failure != null) {
                        retire(function);
                    }
                })
                .thenApply(_ -> function);
    }

    void invoke(RemoteFunction function, Event event, InvocationListener listener) {
        if (!trySend(function, event, listener)) {
            listener.fail(RESTARTING);
        }
    }

    private synchronized boolean trySend(RemoteFunction function, Event event, InvocationListener listener) {
        if (closed || (!placements.containsKey(function) && mustWaitToStart(groupOf(function)))) {
            return false;
        }
        return place(function).invoke(++lastId, function, event, listener);
    }

    synchronized void shed(RemoteFunction function, Failed reason) {
        children.forEach(child -> child.shed(function, reason));
    }

    synchronized void retire(RemoteFunction function) {
        groups.remove(function);
        placements.remove(function);
        children.forEach(child -> child.unload(function));
    }

    private static Group group(int number, RemoteFunction function) {
        return new Group(
                number, !function.program().code().files().keySet().stream().allMatch(ChildProcess::isAscii));
    }

    /** A function may have been retired since its child last spoke of it. */
    private Group groupOf(RemoteFunction function) {
        Group group = groups.get(function);
        return group == null ? group(0, function) : group;
    }

    private Child place(RemoteFunction function) {
        return placements.computeIfAbsent(function, _ -> childOf(groupOf(function)));
    }

    /** Keeps children that die as they start from being started in a tight loop. */
    private boolean mustWaitToStart(Group group) {
        Long last = lastStarted.get(group);
        return !open.containsKey(group) && last != null && System.nanoTime() - last < NANOS_BETWEEN_STARTS;
    }

    private Child childOf(Group group) {
        return open.computeIfAbsent(group, _ -> {
            Child child = new Child(new ChildProcess(command, group.unicode()), new ChildListener());
            children.add(child);
            lastStarted.put(group, System.nanoTime());
            child.start(links);
            return child;
        });
    }

    /** Moves a function of the common group to the emptiest group for suspects. */
    private void suspect(RemoteFunction function) {
        if (groups.containsKey(function) && groupOf(function).number() == 0) {
            LOG.warn(
                    "Function '{}' now runs apart from the others",
                    function.program().name());
            groups.put(
                    function,
                    IntStream.rangeClosed(1, SUSPECT_GROUPS)
                            .mapToObj(number -> group(number, function))
                            .min(Comparator.comparingInt(group -> Collections.frequency(groups.values(), group)))
                            .orElseThrow());
        }
    }

    private List<RemoteFunction> placedIn(Child child) {
        return placements.entrySet().stream()
                .filter(placement -> placement.getValue().equals(child))
                .map(Map.Entry::getKey)
                .toList();
    }

    private synchronized void moveFunctionsOut(Child child, List<String> stuck) {
        boolean isFirstNews = open.values().remove(child);
        for (RemoteFunction function : placedIn(child)) {
            if (stuck.contains(function.program().name())) {
                LOG.warn(
                        "Function '{}' will not stop, so its process is replaced",
                        function.program().name());
                suspect(function);
                leave(child, function);
            } else if (isFirstNews) {
                var _ = childOf(groupOf(function)).load(function).whenCompleteAsync((_, _) -> leave(child, function));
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
        boolean isOwnFault = busy.size() == 1 && groupOf(busy.iterator().next()).number() > 0;
        if (!closed) {
            busy.forEach(this::suspect);
        }
        return isOwnFault ? new Failed(Cause.OVER_BUDGET, "its process ended while running it") : RESTARTING;
    }

    private synchronized long inspectChildren() {
        for (Child child : children) {
            child.checkHeartbeat();
            boolean isCommon = child.equals(open.get(new Group(0, false)));
            if (!isCommon && child.isIdle()) {
                open.values().remove(child);
                placedIn(child).forEach(placements::remove);
                child.kill();
            }
        }
        return SandboxService.HEARTBEAT_NANOS;
    }

    @Override
    public synchronized List<Restriction> restrictions() {
        return groups.entrySet().stream()
                .filter(entry -> entry.getValue().number() > 0)
                .map(entry -> new Restriction(entry.getKey().program().name(), Restriction.Kind.ISOLATED))
                .toList();
    }

    @Override
    public String description() {
        return engine + ", in child processes";
    }

    @Override
    public void close() {
        synchronized (this) {
            closed = true;
            children.forEach(Child::kill);
        }
        supervisor.close();
        links.awaitEnd();
    }

    private final class ChildListener implements Child.Supervisor {
        @Override
        public void heard(Child child, Frame.Heartbeat heartbeat) {
            engine = heartbeat.description();
            if (!heartbeat.stuck().isEmpty()) {
                moveFunctionsOut(child, heartbeat.stuck());
            }
        }

        @Override
        public Failed died(Child child, Set<RemoteFunction> busy) {
            return replace(child, busy);
        }
    }
}
