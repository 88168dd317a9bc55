package dev.sluice.pipeline;

import dev.sluice.manifest.Binding;
import dev.sluice.manifest.Schedule;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;

/** Runs the interval functions of whatever is deployed. A run is planned only once the last has drained. */
public final class Intervals implements AutoCloseable {
    /** Waking this often also notices a new deployment, or a clock that was set. */
    private static final long MAX_SLEEP_NANOS = 200_000_000;

    private record Plan(Schedule schedule, Instant due) {}

    private final Pipeline pipeline;
    private final Map<String, Plan> plans = new HashMap<>();
    private final Set<String> running = ConcurrentHashMap.newKeySet();
    private final Thread thread = Thread.ofPlatform().name("intervals").daemon().unstarted(this::keepTime);
    private volatile boolean closed;

    public Intervals(Pipeline pipeline) {
        this.pipeline = pipeline;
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
    long startDueRuns() {
        Instant now = pipeline.services().clock().instant();
        Instant wakeAt = now.plusNanos(MAX_SLEEP_NANOS);
        Set<String> waiting = new HashSet<>();
        for (DeployedFunction function : pipeline.functions()) {
            String name = function.spec().name();
            if (!(function.spec().binding() instanceof Binding.Timer(Schedule schedule)) || running.contains(name)) {
                continue;
            }
            Plan plan = plans.get(name);
            if (plan == null || !plan.schedule().equals(schedule)) {
                plan = new Plan(schedule, schedule.nextAfter(now));
                plans.put(name, plan);
            }
            if (plan.due().isAfter(now)) {
                waiting.add(name);
                wakeAt = plan.due().isBefore(wakeAt) ? plan.due() : wakeAt;
            } else {
                run(function);
            }
        }
        plans.keySet().retainAll(waiting);
        return now.until(wakeAt).toNanos();
    }

    private void run(DeployedFunction function) {
        running.add(function.spec().name());
        var _ = pipeline.tick(function).thenRun(() -> {
            running.remove(function.spec().name());
            LockSupport.unpark(thread);
        });
    }

    @Override
    public void close() {
        closed = true;
        LockSupport.unpark(thread);
    }
}
