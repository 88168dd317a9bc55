package dev.sluice.internal.pipeline;

import static dev.sluice.internal.store.StoreException.await;

import dev.sluice.internal.manifest.Binding;
import dev.sluice.internal.manifest.Schedule;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.Table;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Runs the interval functions of whatever is deployed. A run is planned only once the last has drained.
 *
 * <p>Each function's plan is a row of a table. Of the nodes that share it, the one that wins a compare-and-set runs the
 * function, and holds the row for longer than the run can last. So runs do not overlap even if that node is cut off.
 */
public final class Intervals implements AutoCloseable {
    public static final String TABLE = "intervals";

    /** Waking this often also notices a new deployment, another node's plan, or a clock that was set. */
    private static final Duration MAX_SLEEP = Duration.ofMillis(200);

    /** How long past its timeout a run holds its row. */
    private static final Duration MARGIN = Duration.ofSeconds(5);

    /** A function's schedule, since when this node has known it, and whether the table has been told of it. */
    private record Known(Schedule schedule, Instant since, boolean planned) {}

    private record ActiveRun(Schedule schedule, Duration timeout, CompletableFuture<Instant> end) {}

    private final Pipeline pipeline;
    private final Table table;
    private final InstantSource clock;
    private final String node = UUID.randomUUID().toString();
    private final Thread thread = Thread.ofPlatform().name("intervals").daemon().unstarted(this::keepTime);
    private volatile boolean closed;

    // Guarded by this.
    private final Map<String, Known> known = new HashMap<>();
    private final Map<String, ActiveRun> turns = new HashMap<>();

    public Intervals(Pipeline pipeline, Table table) {
        this.pipeline = pipeline;
        this.table = table;
        this.clock = pipeline.services().clock();
    }

    public void start() {
        thread.start();
    }

    private void keepTime() {
        while (!closed) {
            LockSupport.parkNanos(startDueRuns());
        }
    }

    /** Returns the nanoseconds until it should be called again. */
    synchronized long startDueRuns() {
        Instant wakeAt = clock.instant().plus(MAX_SLEEP);
        List<DeployedFunction> scheduled = new ArrayList<>();
        for (DeployedFunction function : pipeline.functions()) {
            if (!closed && function.spec().binding() instanceof Binding.Timer(Schedule schedule)) {
                scheduled.add(function);
                known.compute(
                        function.spec().name(),
                        (_, old) -> old != null && old.schedule().equals(schedule)
                                ? old
                                : new Known(schedule, clock.instant(), false));
            }
        }
        known.keySet()
                .retainAll(scheduled.stream().map(each -> each.spec().name()).toList());
        try {
            Map.copyOf(turns).forEach(this::tend);
            for (DeployedFunction function : scheduled) {
                Instant due = turns.containsKey(function.spec().name()) ? wakeAt : advance(function);
                wakeAt = due.isBefore(wakeAt) ? due : wakeAt;
            }
        } catch (StoreException e) {
            // The store logs it, and the next call tries again.
            return MAX_SLEEP.toNanos();
        }
        return clock.instant().until(wakeAt).toNanos();
    }

    /** Plans the function's next run or starts it, as need be, and says when to look again. */
    private Instant advance(DeployedFunction function) {
        String name = function.spec().name();
        Known mine = Objects.requireNonNull(known.get(name));
        IntervalPlan plan = read(name);
        Instant now = clock.instant();
        if (plan == null || needsReplacing(plan, mine, now)) {
            IntervalPlan next = IntervalPlan.nextRun(mine.schedule(), now);
            if (!replace(name, plan, next)) {
                return now;
            }
            plan = next;
        }
        if (plan.runner().isEmpty()) {
            known.put(name, new Known(mine.schedule(), mine.since(), true));
        }
        // A row that names this node, which has no such run, was won by a call whose reply was lost.
        if (plan.due().isAfter(now) && !plan.runner().equals(node)) {
            return plan.due();
        }
        Duration timeout = function.spec().limits().timeout();
        if (replace(name, plan, held(plan, timeout))) {
            CompletableFuture<Instant> end = pipeline.tick(function).thenApply(_ -> clock.instant());
            turns.put(name, new ActiveRun(mine.schedule(), timeout, end));
            var _ = end.thenRun(() -> LockSupport.unpark(thread));
        }
        return now;
    }

    private boolean needsReplacing(IntervalPlan plan, Known mine, Instant now) {
        if (!plan.runner().isEmpty()) {
            return !plan.runner().equals(node) && !plan.due().isAfter(now);
        }
        // Only once, or two nodes on different versions would undo each other for ever. A run that fell due while no
        // node had the function is not made up for.
        return !mine.planned()
                && (!plan.schedule().equals(IntervalPlan.describe(mine.schedule()))
                        || plan.due().isBefore(mine.since().minus(MARGIN)));
    }

    /** Keeps the row of a run that is under way, or plans the next if it has ended. */
    private void tend(String name, ActiveRun turn) {
        boolean hasEnded = turn.end().isDone();
        IntervalPlan plan = read(name);
        if (plan != null && plan.runner().equals(node)) {
            if (hasEnded) {
                replace(
                        name,
                        plan,
                        IntervalPlan.nextRun(turn.schedule(), turn.end().resultNow()));
            } else if (plan.due().isBefore(clock.instant().plus(turn.timeout()))) {
                // The timeout does not count the wait for a sandbox, so the run may have all of it left.
                replace(name, plan, held(plan, turn.timeout()));
            }
        }
        if (hasEnded) {
            turns.remove(name);
        }
    }

    private IntervalPlan held(IntervalPlan plan, Duration timeout) {
        return new IntervalPlan(
                plan.schedule(), node, clock.instant().plus(timeout).plus(MARGIN));
    }

    private @Nullable IntervalPlan read(String name) {
        return await(table.get(name)).map(IntervalPlan::ofRow).orElse(null);
    }

    private boolean replace(String name, @Nullable IntervalPlan expected, IntervalPlan plan) {
        return await(table.compareAndSet(name, expected == null ? null : expected.toRow(), plan.toRow()));
    }

    /** Starts no more runs. Each call also hands those that have ended on to other nodes. */
    @Override
    public void close() {
        closed = true;
        LockSupport.unpark(thread);
        startDueRuns();
    }
}
