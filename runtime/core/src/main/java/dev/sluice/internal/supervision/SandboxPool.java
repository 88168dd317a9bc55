package dev.sluice.internal.supervision;

import dev.sluice.api.port.Ports;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.InvocationListener;
import dev.sluice.internal.sandbox.LoadedFunction;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Program;
import dev.sluice.internal.sandbox.SimulatedTime;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Shares a function's invocations among its sandboxes, which it makes as they are needed. */
final class SandboxPool implements LoadedFunction, SpareCores.Borrower {
    /** Half the cores, leaving the rest for the network and the store. */
    private static final int MAX_SANDBOXES = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);

    /** A queue this long is worth another sandbox. Below it one is used, so its globals serve well as caches. */
    private static final int BUSY_QUEUE = 16;

    private static final Outcome.Failed QUARANTINED =
            new Outcome.Failed(Outcome.Cause.SUSPENDED, "an earlier invocation will not stop, so it is quarantined");

    private final Program program;
    private final Ports topLevelPorts;
    private final PreparedProgram prepared;
    private final Executor threads;
    private final Watchdog watchdog;
    private final List<Sandbox> sandboxes = new CopyOnWriteArrayList<>();
    private final ParkedMemory parked = new ParkedMemory();
    private final WarmUp warmUp;

    /** How many sandboxes share the work evenly. It is more than one only while {@link SpareCores} lends cores. */
    private volatile int width = 1;

    private boolean retired; // Guarded by this.
    private final @Nullable SimulatedTime simulatedTime;

    /** Completed, and replaced, by each shedding. It reaches the invocations that are between two queues just then. */
    private final AtomicReference<CompletableFuture<Outcome.Failed>> shedding =
            new AtomicReference<>(new CompletableFuture<>());

    SandboxPool(
            Program program,
            PreparedProgram prepared,
            Ports topLevelPorts,
            Executor threads,
            Watchdog watchdog,
            @Nullable SimulatedTime simulatedTime) {
        this.simulatedTime = simulatedTime;
        this.program = program;
        this.topLevelPorts = topLevelPorts;
        this.prepared = prepared;
        this.threads = threads;
        this.watchdog = watchdog;
        this.warmUp = new WarmUp(program.code().length());
    }

    synchronized CompletableFuture<LoadedFunction> load() {
        if (watchdog.isStuckLoading(program.code())) {
            return CompletableFuture.failedFuture(new ProjectException("function '" + program.name()
                    + "' does not load: an earlier attempt with the same source will not stop, so it is quarantined"));
        }
        CompletableFuture<Outcome> first = addSandbox().loaded();
        // A version that takes over from a busy one would otherwise load these under that load.
        for (int count = watchdog.spareCores().provenWidth(program.name()); count > 1; count--) {
            first = first.thenCombine(addSandbox().loaded(), (outcome, _) -> outcome);
        }
        return first.thenApply(outcome -> {
            if (outcome instanceof Outcome.Failed failure) {
                retire();
                throw new ProjectException("function '" + program.name() + "' does not load: " + failure.details());
            }
            return this;
        });
    }

    @Override
    public void invoke(Event event, InvocationListener listener) {
        assign(new Invocation(event, listener, program.limits(), prepared, shedding.get(), parked, warmUp));
    }

    @Override
    public void shed(Outcome.Failed reason) {
        shedding.getAndSet(new CompletableFuture<>()).complete(reason);
        sandboxes.forEach(sandbox -> sandbox.shed(reason));
    }

    /** Null except in a test. */
    @Nullable
    SimulatedTime simulatedTime() {
        return simulatedTime;
    }

    ParkedMemory parked() {
        return parked;
    }

    /** Also takes back invocations that were queued for a sandbox that is gone. */
    void assign(Invocation invocation) {
        if (watchdog.isQuarantined(program.code()) || watchdog.isStopping()) {
            invocation.end(watchdog.isStopping() ? Sandbox.STOPPED : QUARANTINED);
            return;
        }
        Sandbox chosen = null;
        int inUse = width;
        for (Sandbox sandbox : sandboxes) {
            boolean shares = inUse-- > 0;
            if (chosen == null
                    || (sandbox.queued() < chosen.queued()
                            && sandbox.loaded().isDone()
                            && (shares || chosen.queued() >= BUSY_QUEUE))) {
                chosen = sandbox;
            }
        }
        if (chosen != null && (chosen.queued() < BUSY_QUEUE || sandboxes.size() >= MAX_SANDBOXES)) {
            chosen.submit(invocation);
        } else {
            assignToNewSandbox(invocation);
        }
    }

    @Override
    public String name() {
        return program.name();
    }

    @Override
    public int width() {
        return width;
    }

    /** A sandbox that is no longer needed is kept, since it may soon be wanted again. */
    @Override
    public synchronized void setWidth(int wanted) {
        if (wanted > Math.max(width, sandboxes.size()) && !retired && !watchdog.isStopping()) {
            addSandbox();
        }
        width = wanted;
    }

    private synchronized void assignToNewSandbox(Invocation invocation) {
        Sandbox sandbox = sandboxes.size() < MAX_SANDBOXES ? addSandbox() : sandboxes.getLast();
        sandbox.submit(invocation);
    }

    private Sandbox addSandbox() {
        Sandbox sandbox = new Sandbox(program, prepared, this, threads, watchdog);
        sandboxes.add(sandbox);
        sandbox.load(topLevelPorts);
        return sandbox;
    }

    /** Sends a sandbox no more invocations. */
    synchronized void forget(Sandbox sandbox) {
        sandboxes.remove(sandbox);
    }

    @Override
    public synchronized void retire() {

        retired = true;
        sandboxes.forEach(Sandbox::retire);
    }
}
