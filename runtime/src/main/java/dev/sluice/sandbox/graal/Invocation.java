package dev.sluice.sandbox.graal;

import dev.sluice.api.port.Log;
import dev.sluice.api.port.Ports;
import dev.sluice.manifest.Limits;
import dev.sluice.sandbox.Caller;
import dev.sluice.sandbox.Event;
import dev.sluice.sandbox.Outcome;
import dev.sluice.sandbox.Outcome.Cause;
import dev.sluice.sandbox.Outcome.Failed;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/** One run of a handler, from the queue until its last host call has come back. */
final class Invocation {
    // Top-level code includes parsing, which for a large bundle outweighs any invocation.
    private static final Duration MIN_LOAD_CPU = Duration.ofSeconds(5);
    private static final Duration MIN_LOAD_TIMEOUT = Duration.ofSeconds(30);
    private static final long MIN_LOAD_ALLOCATION = 1_000_000_000;

    private final Event event;
    private final Caller caller;
    private final Budget budget;
    private final MeteredPorts ports;
    private final Set<CompletableFuture<?>> hostCalls = new HashSet<>(); // Guarded by itself.

    private volatile @Nullable Outcome verdict;
    private @Nullable Failed withoutVerdict;
    private @Nullable Value largeIntegers;
    private boolean answered;

    Invocation(Event event, Caller caller, Limits limits, Scripts scripts) {
        this.event = event;
        this.caller = caller;
        this.budget = new Budget(limits);
        this.ports = new MeteredPorts(caller.ports(), budget, scripts);
    }

    /** Owns what a file does while it loads. It passes once the handler has been found. */
    static Invocation ofTopLevelCode(Ports ports, Limits limits, Scripts scripts, Consumer<Outcome> onDecided) {
        record Loader(Ports ports, Consumer<Outcome> onDecided) implements Caller {
            @Override
            public void decided(Outcome outcome) {
                onDecided.accept(outcome);
            }

            @Override
            public void drained() {}
        }
        Limits loading = new Limits(
                longer(limits.cpu(), MIN_LOAD_CPU),
                longer(limits.timeout(), MIN_LOAD_TIMEOUT),
                Math.max(limits.allocation(), MIN_LOAD_ALLOCATION),
                limits.publishes(),
                limits.xhrCalls(),
                limits.kvCalls());
        return new Invocation(new Event.Tick(), new Loader(ports, onDecided), loading, scripts);
    }

    private static Duration longer(Duration a, Duration b) {
        return a.compareTo(b) > 0 ? a : b;
    }

    Event event() {
        return event;
    }

    Budget budget() {
        return budget;
    }

    MeteredPorts ports() {
        return ports;
    }

    /** The script's table of the digits that it could not hold in numbers, once there are any. */
    @Nullable
    Value largeIntegers() {
        return largeIntegers;
    }

    void keepLargeIntegers(Value table) {
        largeIntegers = table;
    }

    /** The first verdict stands. A failure after it is only logged. */
    void decide(Outcome outcome) {
        if (verdict == null) {
            verdict = outcome;
        } else if (outcome instanceof Failed failure) {
            ports.log().write(Log.Level.ERROR, failure.details());
        }
    }

    /** The handler is done and gave no verdict. Work that it did not await may yet give one. */
    void returnedWithoutVerdict() {
        String expected = event instanceof Event.Request ? "response.send()" : "ok() or abort()";
        withoutVerdict = new Failed(Cause.BAD_RESULT, "it finished without calling " + expected);
    }

    void awaitHost(CompletableFuture<?> call) {
        synchronized (hostCalls) {
            hostCalls.add(call);
        }
    }

    @SuppressWarnings("CollectionUndefinedEquality") // Identity is what is meant.
    void hostAnswered(CompletableFuture<?> call) {
        synchronized (hostCalls) {
            hostCalls.remove(call);
        }
    }

    boolean isAwaitingHost() {
        synchronized (hostCalls) {
            return !hostCalls.isEmpty();
        }
    }

    /** Lets out what the last entry did, and returns whether the invocation has drained. */
    boolean report() {
        ports.flush();
        boolean idle = !isAwaitingHost();
        Outcome outcome = verdict == null && idle ? withoutVerdict : verdict;
        if (outcome != null && !answered) {
            answered = true;
            caller.decided(outcome);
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
            caller.ports().log().write(Log.Level.ERROR, "work that was not awaited was stopped: " + failure.details());
        }
        if (!answered) {
            answered = true;
            caller.decided(verdict instanceof Outcome.Aborted aborted ? aborted : failure);
        }
        List<CompletableFuture<?>> abandoned;
        synchronized (hostCalls) {
            abandoned = List.copyOf(hostCalls);
        }
        abandoned.forEach(call -> call.cancel(false));
        drain();
    }

    private void drain() {
        ports.close();
        caller.drained();
    }
}
