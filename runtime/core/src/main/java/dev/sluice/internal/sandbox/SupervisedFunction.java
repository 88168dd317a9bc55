package dev.sluice.internal.sandbox;

import dev.sluice.api.port.Log;
import dev.sluice.api.port.Ports;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.memory.MemoryAccount.Reservation;
import dev.sluice.internal.sandbox.CircuitBreaker.Admission;
import dev.sluice.internal.sandbox.Outcome.Cause;
import dev.sluice.internal.sandbox.Outcome.Failed;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Refuses at once the invocations that a function has no room for, or that its breaker is open to. */
final class SupervisedFunction implements LoadedFunction {
    /** How much of one function's work may be queued or awaiting. */
    private static final long MAX_BYTES = 64 << 20;

    /** Each event counts as at least this much, so at most 8,192 can be under way. */
    private static final int MIN_BYTES = 8192;

    /** What an invocation costs in objects, besides its event. */
    private static final int OVERHEAD_BYTES = 1536;

    /** Once its sandbox has had no room for one, those that follow this soon are spared the journey there. */
    private static final long REST_NANOS = 50_000_000;

    private static final Failed FULL = new Failed(Cause.UNAVAILABLE, "it has too many invocations under way");
    private static final Failed SUSPENDED = new Failed(
            Cause.SUSPENDED,
            "it went over its budgets " + CircuitBreaker.OVERRUNS_IN_A_ROW
                    + " times in a row, and is suspended for a while");

    private final String name;
    private final LoadedFunction function;
    private final CircuitBreaker breaker;
    private final Consumer<SupervisedFunction> onRetired;
    private final AtomicLong bytesUnderWay = new AtomicLong();
    private volatile long refusedAt;

    SupervisedFunction(
            String name, LoadedFunction function, CircuitBreaker breaker, Consumer<SupervisedFunction> onRetired) {
        this.name = name;
        this.function = function;
        this.breaker = breaker;
        this.onRetired = onRetired;
    }

    @Override
    public void invoke(Event event, InvocationListener listener) {
        int bytes = Math.max(MIN_BYTES, event.sizeInBytes());
        MemoryAccount.FunctionMemory memory = Objects.requireNonNull(listener.memory());
        if (listener.waits() == null && (memory.calls().isBacklogged() || isResting())) {
            listener.fail(FULL);
            return;
        }
        Reservation room = memory.events().tryReserve((long) event.sizeInBytes() + OVERHEAD_BYTES);
        if (room == null) {
            listener.fail(FULL);
            return;
        }
        boolean fits = bytesUnderWay.addAndGet(bytes) <= MAX_BYTES;
        Admission admission = fits ? breaker.admit() : Admission.REFUSED;
        if (admission == Admission.REFUSED) {
            bytesUnderWay.addAndGet(-bytes);
            room.close();
            listener.fail(fits ? SUSPENDED : FULL);
        } else {
            function.invoke(event, new Watched(listener, admission, bytes, room));
        }
    }

    private boolean isResting() {
        long since = refusedAt;
        return since != 0 && System.nanoTime() - since < REST_NANOS;
    }

    @Override
    public void shed(Failed reason) {
        function.shed(reason);
    }

    @Override
    public void retire() {
        onRetired.accept(this);
        function.retire();
    }

    Optional<Restriction> restriction() {
        return breaker.isOpen() ? Optional.of(new Restriction(name, Restriction.Kind.SUSPENDED)) : Optional.empty();
    }

    private final class Watched implements InvocationListener {
        private final InvocationListener listener;
        private final Admission admission;
        private final int bytes;
        private final Reservation room;

        Watched(InvocationListener listener, Admission admission, int bytes, Reservation room) {
            this.listener = listener;
            this.admission = admission;
            this.bytes = bytes;
            this.room = room;
        }

        @Override
        public Ports ports() {
            return listener.ports();
        }

        @Override
        public MemoryAccount.@Nullable FunctionMemory memory() {
            return listener.memory();
        }

        @Override
        public @Nullable WaitClock waits() {
            return listener.waits();
        }

        @Override
        public boolean holdResult(@Nullable Object result) {
            return listener.holdResult(result);
        }

        @Override
        public void resumed() {
            listener.resumed();
        }

        @Override
        public void decided(Outcome outcome) {
            if (outcome.equals(Failed.PARKED_TOO_MUCH)) {
                refusedAt = System.nanoTime();
            }
            if (breaker.record(admission, outcome)) {
                listener.ports().log().write(Log.Level.WARN, SUSPENDED.message());
                function.shed(SUSPENDED);
            }
            listener.decided(outcome);
        }

        @Override
        public void drained() {
            bytesUnderWay.addAndGet(-bytes);
            room.close();
            listener.drained();
        }
    }
}
