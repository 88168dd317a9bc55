package dev.sluice.internal.supervision;

import dev.sluice.api.port.Ports;
import dev.sluice.internal.concurrent.Mailbox;
import dev.sluice.internal.manifest.Code;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Outcome.Cause;
import dev.sluice.internal.sandbox.Outcome.Failed;
import dev.sluice.internal.sandbox.Program;
import dev.sluice.internal.sandbox.SimulatedTime;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One context of one function, and the invocations that overlap in it.
 *
 * <p>All work comes through the mailbox, so one thread at a time runs this class. Each {@link ScriptEntry} into JavaScript
 * belongs to one invocation, and has run all its promise jobs when it returns. Only then do its effects leave: port
 * calls, verdicts, and the news that an invocation has drained. So the host's code never runs on a script's stack,
 * where it could overflow or be interrupted halfway.
 *
 * <p>The one exception is a runaway. If the watchdog claims an entry before its thread finishes it, this object's state
 * passes to a thread of the watchdog's choosing, which answers every invocation and only then cancels the context. The
 * script's thread touches nothing more, so it does not matter how long it takes to stop. Some built-ins never look for
 * a cancellation; while a thread is stuck in one, its function is quarantined.
 *
 * <p>A sandbox is never repaired. Its function makes another, which gets the invocations that had not started.
 */
final class Sandbox {
    private sealed interface Task {}

    private record Start(Invocation invocation) implements Task {}

    private record Work(Runnable work) implements Task {}

    private enum Ending {
        NOT_YET,
        STUCK,
        ENDED
    }

    static final Failed STOPPED = new Failed(Cause.UNAVAILABLE, "the server is stopping");

    private static final Failed LOST =
            new Failed(Cause.UNAVAILABLE, "its sandbox was restarted because of another invocation");

    private static final long HEAP_CHECK_BYTES = 1 << 20;
    private static final long STALLED_NANOS = 500_000_000;

    private final Program program;
    private final PreparedProgram prepared;
    private final Executor threads;
    private final Watchdog watchdog;
    private final SandboxPool function;
    private final Mailbox<Task> mailbox;
    private final AtomicInteger queued = new AtomicInteger();
    private final CompletableFuture<Outcome> loaded = new CompletableFuture<>();

    private final Set<Invocation> live = new HashSet<>();
    private final List<Invocation> waitingForLoad = new ArrayList<>();
    private @Nullable ScriptContext context;
    private boolean retiring;

    private volatile @Nullable ScriptEntry running;
    private volatile long earliestDeadline = Long.MAX_VALUE;
    private final AtomicLong allocatedBytes = new AtomicLong();
    private volatile boolean retired;
    private volatile boolean closed;
    private volatile boolean stopping;
    private final AtomicReference<Ending> ending = new AtomicReference<>(Ending.NOT_YET);

    // Only the watchdog touches these. Every entry that ends has allocated something.
    private long allocatedWhenSeen;
    private long lastProgress;

    Sandbox(Program program, PreparedProgram prepared, SandboxPool function, Executor threads, Watchdog watchdog) {
        this.program = program;
        this.prepared = prepared;
        this.threads = threads;
        this.watchdog = watchdog;
        this.function = function;
        this.mailbox = new Mailbox<>(threads, this::readMailbox);
    }

    void load(Ports ports) {
        watchdog.watch(this);
        mailbox.post(new Work(() -> {
            ScriptContext created = prepared.newContext(this::resumeLater);
            context = created;
            Invocation loading = Invocation.ofTopLevelCode(ports, program, prepared, this::finishLoading);
            begin(loading, () -> created.load(loading));
        }));
    }

    CompletableFuture<Outcome> loaded() {
        return loaded;
    }

    void submit(Invocation invocation) {
        queued.incrementAndGet();
        mailbox.post(new Start(invocation));
    }

    /** How many invocations have yet to start. */
    int queued() {
        return queued.get();
    }

    /** For the watchdog: whether invocations are waiting for it. One that is loading, or is held by one script, is not. */
    boolean isBehind(long now) {
        long allocated = allocatedBytes.get();
        if (allocated != allocatedWhenSeen) {
            allocatedWhenSeen = allocated;
            lastProgress = now;
        }
        return queued.get() > 0 && loaded.isDone() && now - lastProgress < STALLED_NANOS;
    }

    SandboxPool function() {
        return function;
    }

    /** Takes no more invocations, and closes when those it has are done. */
    void retire() {
        retired = true;
        function.forget(this);
        mailbox.post(new Work(() -> retiring = true));
    }

    /** Ends its invocations without waiting for them, and closes. Only one thread calls this. */
    void stop() {
        if (!stopping) {
            stopping = true;
            mailbox.post(new Work(() -> discard(null, STOPPED)));
        }
    }

    boolean isRetired() {
        return retired;
    }

    boolean isStuck() {
        return ending.get() == Ending.STUCK;
    }

    Code code() {
        return program.code();
    }

    ParkedMemory parked() {
        return function.parked();
    }

    String functionName() {
        return program.name();
    }

    /** All that its scripts have ever allocated, and so the most that they can be holding. */
    long allocatedBytes() {
        return allocatedBytes.get();
    }

    void shed(Failed reason) {
        for (Task task : mailbox.withdraw(Start.class::isInstance)) {
            queued.decrementAndGet();
            ((Start) task).invocation().end(reason);
        }
    }

    private void resumeLater(Invocation owner, Runnable script) {
        mailbox.post(new Work(() -> {
            if (live.contains(owner)) {
                owner.listener().resumed();
                enter(owner, script);
            }
        }));
    }

    private boolean readMailbox() {
        try {
            for (Task task = mailbox.poll(); task != null; task = closed ? null : mailbox.poll()) {
                switch (task) {
                    case Start(Invocation invocation) -> start(invocation);
                    case Work(Runnable work) -> work.run();
                }
            }
        } catch (RuntimeException | Error fault) {
            discard(null, broke(fault));
        }
        if (!closed && retiring && live.isEmpty()) {
            discard(null, LOST);
        }
        return !closed;
    }

    private void finishLoading(Outcome outcome) {
        if (outcome instanceof Failed) {
            retire();
        }
        loaded.complete(outcome);
        waitingForLoad.forEach(invocation -> mailbox.post(new Start(invocation)));
        waitingForLoad.clear();
    }

    private void start(Invocation invocation) {
        ScriptContext current = context;
        if (current == null || !loaded.isDone()) {
            waitingForLoad.add(invocation);
            return;
        }
        queued.decrementAndGet();
        Failed refusal = stopping ? STOPPED : invocation.refusal();
        if (refusal != null) {
            invocation.end(refusal);
        } else if (loaded.resultNow() instanceof Failed failure) {
            invocation.end(failure);
        } else {
            begin(invocation, () -> current.start(invocation));
        }
    }

    private void begin(Invocation invocation, Runnable script) {
        invocation.budget().startClock(watchdog.pauses());
        live.add(invocation);
        if (invocation.budget().deadline() < earliestDeadline) {
            earliestDeadline = invocation.budget().deadline();
        }
        SimulatedTime time = function.simulatedTime();
        if (time != null) {
            invocation.timeOutOn(
                    time,
                    () -> mailbox.post(new Work(() -> {
                        if (live.contains(invocation)) {
                            cutShort(invocation, invocation.budget().timedOut());
                        }
                    })));
        }
        enter(invocation, script);
    }

    private void enter(Invocation owner, Runnable script) {
        ScriptContext current = Objects.requireNonNull(context);
        ScriptEntry entry = new ScriptEntry(owner);
        Throwable escaped = null;
        running = entry;
        try {
            current.run(owner, script);
        } catch (RuntimeException | Error e) {
            escaped = e;
        }
        if (!entry.finish()) {
            running = null;
            closed = true;
            return;
        }
        running = null;
        long before = allocatedBytes.getAndAdd(entry.allocatedBytes());
        if (before / HEAP_CHECK_BYTES != (before + entry.allocatedBytes()) / HEAP_CHECK_BYTES) {
            watchdog.inspectHeap();
        }
        if (escaped != null) {
            // The engine drops its promise jobs when an entry ends abruptly, so the context cannot be trusted.
            Failed explained = prepared.explain(escaped);
            discard(owner, explained != null ? explained : broke(escaped));
            return;
        }
        review(owner);
        current.forEachDecided(invocation -> {
            if (live.contains(invocation)) {
                review(invocation);
            }
        });
    }

    private void review(Invocation invocation) {
        Failed overrun = invocation.budget().overrun();
        if (overrun != null) {
            cutShort(invocation, overrun);
        } else if (invocation.report()) {
            live.remove(invocation);
        } else if (!invocation.park()) {
            cutShort(invocation, Failed.PARKED_TOO_MUCH);
        }
    }

    /** Ends the awaiting invocations that the function has no room for. */
    void evictParked() {
        mailbox.post(new Work(() -> List.copyOf(live).forEach(this::review)));
    }

    private void cutShort(Invocation invocation, Failed failure) {
        // A promise that will now never settle may be cached in a global, where it would hang later invocations.
        if (invocation.isAwaitingHost()) {
            retire();
        }
        live.remove(invocation);
        invocation.end(failure);
    }

    /** Called by the watchdog, on its thread. Returns whether the debugger holds a script of this sandbox. */
    boolean excusePause(Debugger debugger) {
        ScriptEntry entry = running;
        return entry != null && entry.excusePause(debugger);
    }

    /** Called by the watchdog, on its thread. */
    void inspect(long now) {
        ScriptEntry entry = running;
        if (entry != null && entry.isClaimed()) {
            if (entry.ignoresCancellation(now) && ending.compareAndSet(Ending.NOT_YET, Ending.STUCK)) {
                watchdog.noteStuck(this);
                threads.execute(this::quarantine);
            }
            return;
        }
        Failed overrun = entry == null ? null : stopping ? STOPPED : entry.overrun(now);
        if (entry != null && overrun != null && entry.claim()) {
            threads.execute(() -> discard(entry.owner(), overrun));
        } else if (now >= earliestDeadline) {
            earliestDeadline = Long.MAX_VALUE;
            mailbox.post(new Work(this::expire));
        }
    }

    private void expire() {
        long now = Watchdog.now();
        long earliest = Long.MAX_VALUE;
        for (Invocation invocation : List.copyOf(live)) {
            if (now >= invocation.budget().deadline()) {
                cutShort(invocation, invocation.budget().timedOut());
            } else {
                earliest = Math.min(earliest, invocation.budget().deadline());
            }
        }
        earliestDeadline = earliest;
    }

    /** Ends the sandbox. {@code failure} goes to the culprit or, if there is none, to every invocation in it. */
    private void discard(@Nullable Invocation culprit, Failed failure) {
        closed = true;
        for (Invocation invocation : live) {
            invocation.end(culprit == null || invocation.equals(culprit) ? failure : LOST);
        }
        live.clear();
        if (!loaded.isDone()) {
            finishLoading(failure);
        }
        try {
            // Queued invocations wait for the close. Otherwise each of a stream of bad messages would hang another
            // thread.
            if (context != null) {
                context.close();
            }
        } finally {
            ending.set(Ending.ENDED);
            watchdog.forget(this);
            handBackQueue();
        }
    }

    private Failed broke(Throwable fault) {
        LoggerFactory.getLogger(Sandbox.class).error("A sandbox of function '{}' broke", program.name(), fault);
        return new Failed(Cause.UNAVAILABLE, "its sandbox broke; the server's log has the details");
    }

    private void quarantine() {
        LoggerFactory.getLogger(Sandbox.class)
                .error("Function '{}' does not stop when told to, and is quarantined until it does", program.name());
        handBackQueue();
    }

    private void handBackQueue() {
        function.forget(this);
        mailbox.forwardTo(this::redirect);
    }

    private void redirect(Task task) {
        if (task instanceof Start(Invocation invocation)) {
            if (loaded.getNow(LOST) instanceof Failed failure) {
                invocation.end(failure);
            } else {
                function.assign(invocation);
            }
        }
    }
}
