package dev.sluice.internal.supervision;

import dev.sluice.api.port.Log;
import dev.sluice.api.port.Ports;
import dev.sluice.internal.manifest.FunctionLimits;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.InvocationListener;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Outcome.Cause;
import dev.sluice.internal.sandbox.Outcome.Failed;
import dev.sluice.internal.sandbox.Program;
import dev.sluice.internal.sandbox.SimulatedTime;
import dev.sluice.internal.script.BackgroundCall;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run of a handler, from the queue until its last host call has come back. */
public final class Invocation {
    // Top-level code includes parsing, which for a large bundle outweighs any invocation.
    private static final Duration MIN_LOAD_CPU = Duration.ofSeconds(5);
    private static final Duration MIN_LOAD_TIMEOUT = Duration.ofSeconds(30);
    private static final long MIN_LOAD_ALLOCATION = 1_000_000_000;

    /** Each time that the code is this long, it gets as much again. */
    private static final long LOAD_CHARACTERS = 1_000_000;

    private final Event event;
    private final InvocationListener listener;
    private final Future<Failed> shedding;
    private final ParkedMemory.Part parked;
    private final Budget budget;
    private final MeteredPorts ports;
    private final Set<CompletableFuture<?>> hostCalls = new HashSet<>(); // Guarded by itself.

    private @Nullable Set<CompletableFuture<?>> backgroundCalls; // Guarded by hostCalls.
    private volatile @Nullable Outcome verdict;
    private @Nullable Failed withoutVerdict;
    private @Nullable Object engineState;
    private boolean answered;
    private @Nullable CompletableFuture<Boolean> simulatedTimeout;

    Invocation(
            Event event,
            InvocationListener listener,
            FunctionLimits limits,
            PreparedProgram prepared,
            Future<Failed> shedding,
            ParkedMemory memory,
            WarmUp warmUp) {
        this.parked = memory.new Part(listener.memory());
        this.event = event;
        this.shedding = shedding;
        this.listener = listener;
        this.budget = new Budget(limits, listener.waits(), warmUp);
        this.ports = new MeteredPorts(listener, budget, prepared);
    }

    /** Owns what a file does while it loads. It passes once the handler has been found. */
    static Invocation ofTopLevelCode(
            Ports ports, Program program, PreparedProgram prepared, Consumer<Outcome> onDecided) {
        record Loader(Ports ports, Consumer<Outcome> onDecided) implements InvocationListener {
            @Override
            public void decided(Outcome outcome) {
                onDecided.accept(outcome);
            }

            @Override
            public void drained() {}
        }
        FunctionLimits limits = program.limits();
        long shares = 1 + program.code().length() / LOAD_CHARACTERS;
        FunctionLimits loading = new FunctionLimits(
                longer(limits.cpu(), MIN_LOAD_CPU.multipliedBy(shares)),
                longer(limits.timeout(), MIN_LOAD_TIMEOUT.multipliedBy(shares)),
                Math.max(limits.allocation(), MIN_LOAD_ALLOCATION * shares),
                limits.publishes(),
                limits.xhrCalls(),
                limits.kvCalls());
        return new Invocation(
                new Event.Tick(),
                new Loader(ports, onDecided),
                loading,
                prepared,
                new CompletableFuture<>(),
                new ParkedMemory(),
                new WarmUp(0));
    }

    private static Duration longer(Duration a, Duration b) {
        return a.compareTo(b) > 0 ? a : b;
    }

    public Event event() {
        return event;
    }

    /** Why it must not start: the function has shed its queue since it was made, or has no room for it. */
    @Nullable
    Failed refusal() {
        return shedding.isDone() ? shedding.resultNow() : parked.admit() ? null : Failed.PARKED_TOO_MUCH;
    }

    /** Returns false if there is no room for what it may be keeping. */
    boolean park() {
        return parked.park(budget.allocatedBytes());
    }

    InvocationListener listener() {
        return listener;
    }

    Budget budget() {
        return budget;
    }

    public MeteredPorts ports() {
        return ports;
    }

    /** Whatever the engine keeps for this invocation. */
    public @Nullable Object engineState() {
        return engineState;
    }

    public void setEngineState(Object state) {
        engineState = state;
    }

    /** The first verdict stands. A failure after it is only logged. */
    public void decide(Outcome outcome) {
        if (verdict == null) {
            verdict = outcome;
        } else if (outcome instanceof Failed failure) {
            ports.log().write(Log.Level.ERROR, failure.details());
        }
    }

    /** The handler is done and gave no verdict. Work that it did not await may yet give one. */
    public void returnedWithoutVerdict() {
        String expected = event instanceof Event.Request ? "response.send()" : "ok() or abort()";
        withoutVerdict = new Failed(Cause.BAD_RESULT, "it finished without calling " + expected);
    }

    public void awaitHost(CompletableFuture<?> call) {
        synchronized (hostCalls) {
            if (!(call instanceof BackgroundCall<?>)) {
                hostCalls.add(call);
                return;
            } else if (backgroundCalls == null) {
                backgroundCalls = new HashSet<>();
            }
            backgroundCalls.add(call);
        }
    }

    @SuppressWarnings("CollectionUndefinedEquality") // Identity is what is meant.
    public void hostAnswered(CompletableFuture<?> call) {
        synchronized (hostCalls) {
            if (!hostCalls.remove(call) && backgroundCalls != null) {
                backgroundCalls.remove(call);
            }
        }
    }

    boolean isAwaitingHost() {
        synchronized (hostCalls) {
            return !hostCalls.isEmpty();
        }
    }

    /** In a test, the timeout holds for the test's time as well as for real time. */
    void timeOutOn(SimulatedTime time, Runnable action) {
        ports.noteCalls();
        simulatedTimeout = time.setTimeout(budget.timeout(), () -> awaitsRealWork(time));
        var _ = simulatedTimeout.thenAccept(fired -> {
            if (fired) {
                action.run();
            }
        });
    }

    /** A test's ports answer at once unless they are waiting for its clock, and so is whatever awaits them. */
    private boolean awaitsRealWork(SimulatedTime time) {
        List<CompletableFuture<?>> calls;
        synchronized (hostCalls) {
            calls = List.copyOf(hostCalls);
        }
        return !ports.hasUnansweredCall() && !time.areTimers(calls);
    }

    /** Lets out what the last entry did, and returns whether the invocation has drained. */
    boolean report() {
        ports.flush();
        boolean idle = !isAwaitingHost();
        Outcome outcome = verdict == null && idle ? withoutVerdict : verdict;
        if (outcome != null && !answered) {
            answered = true;
            listener.decided(outcome);
        }
        if (answered && idle) {
            drain();
        }
        return answered && idle;
    }

    /** Ends the invocation early. Of a verdict that has not gone out yet, only {@code abort} survives. */
    void end(Failed failure) {
        ports.flush();
        if (answered || verdict instanceof Outcome.Aborted) {
            listener.ports()
                    .log()
                    .write(Log.Level.ERROR, "work that was not awaited was stopped: " + failure.details());
        }
        if (!answered) {
            answered = true;
            listener.decided(verdict instanceof Outcome.Aborted aborted ? aborted : failure);
        }
        List<CompletableFuture<?>> abandoned;
        synchronized (hostCalls) {
            abandoned = List.copyOf(hostCalls);
        }
        abandoned.forEach(call -> call.cancel(false));
        drain();
    }

    private void drain() {
        List<CompletableFuture<?>> needless;
        synchronized (hostCalls) {
            needless = backgroundCalls == null ? List.of() : List.copyOf(backgroundCalls);
        }
        needless.forEach(call -> call.cancel(false));
        if (simulatedTimeout != null) {
            simulatedTimeout.complete(false);
        }
        parked.release();
        ports.close();
        listener.drained();
    }
}
