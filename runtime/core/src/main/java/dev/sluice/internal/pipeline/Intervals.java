package dev.sluice.internal.pipeline;

import static dev.sluice.internal.store.StoreException.await;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.manifest.Binding;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.Schedule;
import dev.sluice.internal.sandbox.Event;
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
import org.jspecify.annotations.Nullable;

/**
 * Runs the interval functions of whatever is deployed. A run is planned only once the last has drained.
 *
 * <p>Each function's plan is a row of a table. Of the nodes that share it, the one that wins a compare-and-set runs the
 * function, and holds the row for longer than the run can last. So runs do not overlap even if that node is cut off.
 */
public final class Intervals implements AutoCloseable {
    public static final String TABLE = "intervals";

    /** Waking this often also notices a new deployment, another node's plan, or a change to the system clock. */
    private static final Duration MAX_SLEEP = Duration.ofMillis(200);

    /** How long past its timeout a run holds its row. */
    private static final Duration MARGIN = Duration.ofSeconds(5);

    /** A function's schedule, since when this node has known it, and whether the table has been told of it. */
    private record Known(Schedule schedule, Instant since, boolean planned) {}

    private record ActiveRun(Schedule schedule, Duration timeout, CompletableFuture<Instant> end) {}

    private final Deployments deployments;
    private final Invoker invoker;
    private final Table table;
    private final InstantSource clock;
    private final String node = UUID.randomUUID().toString();
    private final Loop loop = new Loop("intervals", this::startDueRuns);
    private volatile boolean closed;

    // Guarded by this.
    private final Map<String, Known> known = new HashMap<>();
    private final Map<String, ActiveRun> activeRuns = new HashMap<>();

    Intervals(Deployments deployments, Invoker invoker, Table table, InstantSource clock) {
        this.deployments = deployments;
        this.invoker = invoker;
        this.table = table;
        this.clock = clock;
    }

    public Intervals start() {
        loop.start();
        return this;
    }

    /** Runs the function of that name now, whatever its schedule. The result completes when the run has drained. */
    public CompletableFuture<?> runNow(String name) {
        return deployments.using(
                deployment -> deployment
                        .named(name)
                        .filter(function -> function.spec().binding() instanceof Binding.Timer)
                        .map(function -> invoker.invoke(function, new Event.Tick(), invoker.firstEvent())
                                .drainage()
                                .thenApply(_ -> true))
                        .orElseGet(() -> completedFuture(false)),
                _ -> false);
    }

    /** Returns the nanoseconds until it should be called again. */
    synchronized long startDueRuns() {
        Duration sleep = MAX_SLEEP;
        List<FunctionSpec> scheduled = new ArrayList<>();
        for (FunctionSpec function : deployments.functions()) {
            if (!closed && function.binding() instanceof Binding.Timer(Schedule schedule)) {
                scheduled.add(function);
                known.compute(
                        function.name(),
                        (_, old) -> old != null && old.schedule().equals(schedule)
                                ? old
                                : new Known(schedule, now(schedule), false));
            }
        }
        known.keySet().retainAll(scheduled.stream().map(FunctionSpec::name).toList());
        try {
            Map.copyOf(activeRuns).forEach(this::renewOrFinish);
            for (FunctionSpec function : scheduled) {
                Duration wait = activeRuns.containsKey(function.name()) ? MAX_SLEEP : advance(function);
                sleep = wait.compareTo(sleep) < 0 ? wait : sleep;
            }
        } catch (StoreException e) {
            // The store logs it, and the next call tries again.
            return MAX_SLEEP.toNanos();
        }
        return sleep.toNanos();
    }

    /** Cron names times of day. A pause is a duration, which setting the clock must not change. */
    private Instant now(Schedule schedule) {
        return (schedule instanceof Schedule.Every ? ServerClock.steady(clock) : clock).instant();
    }

    /** Plans the function's next run or starts it, as need be, and says how soon to look again. */
    private Duration advance(FunctionSpec function) {
        String name = function.name();
        Known mine = Objects.requireNonNull(known.get(name));
        IntervalPlan plan = read(name);
        Instant now = now(mine.schedule());
        if (plan == null || needsReplacing(plan, mine, now)) {
            IntervalPlan next = IntervalPlan.nextRun(mine.schedule(), now);
            if (!replace(name, plan, next)) {
                return Duration.ZERO;
            }
            plan = next;
        }
        if (plan.runner().isEmpty()) {
            known.put(name, new Known(mine.schedule(), mine.since(), true));
        }
        // A row that names this node, which has no such run, was won by a call whose reply was lost.
        if (plan.due().isAfter(now) && !plan.runner().equals(node)) {
            return now.until(plan.due());
        }
        Duration timeout = function.limits().timeout();
        if (replace(name, plan, held(plan, now, timeout))) {
            CompletableFuture<Instant> end = runNow(name).thenApply(_ -> now(mine.schedule()));
            activeRuns.put(name, new ActiveRun(mine.schedule(), timeout, end));
            var _ = end.thenRun(loop::wake);
        }
        return Duration.ZERO;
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
    private void renewOrFinish(String name, ActiveRun run) {
        boolean hasEnded = run.end().isDone();
        Instant now = now(run.schedule());
        IntervalPlan plan = read(name);
        if (plan != null && plan.runner().equals(node)) {
            if (hasEnded) {
                replace(
                        name,
                        plan,
                        IntervalPlan.nextRun(run.schedule(), run.end().resultNow()));
            } else if (plan.due().isBefore(now.plus(run.timeout()))) {
                // The timeout does not count the wait for a sandbox, so the run may have all of it left.
                replace(name, plan, held(plan, now, run.timeout()));
            }
        }
        if (hasEnded) {
            activeRuns.remove(name);
        }
    }

    private IntervalPlan held(IntervalPlan plan, Instant now, Duration timeout) {
        return new IntervalPlan(plan.schedule(), node, now.plus(timeout).plus(MARGIN));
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
        loop.close();
        startDueRuns();
    }
}
