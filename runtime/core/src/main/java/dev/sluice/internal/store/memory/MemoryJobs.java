package dev.sluice.internal.store.memory;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.Json;
import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.store.Commits;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.Window;
import dev.sluice.internal.text.Quantities;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Jobs and dead letters on the heap. When they fill their room, whatever would add more is refused. */
final class MemoryJobs implements Jobs {
    private record Buried(KeptJob job, String error, Instant at) {
        DeadLetter toLetter() {
            return new DeadLetter(job.toJob(), error, at);
        }
    }

    private final AppendableLog log;
    private final InstantSource clock;
    private final InstantSource steady;
    private final long maxBytes;

    // Guarded by this.
    private final Map<String, KeptQueue> queues = new HashMap<>();
    private final Map<String, SequencedMap<Long, Buried>> dead = new HashMap<>();
    private long lastId;
    private long bytes;

    MemoryJobs(AppendableLog log, InstantSource clock, long maxBytes) {
        this.log = log;
        this.clock = clock;
        this.steady = ServerClock.steady(clock);
        this.maxBytes = maxBytes;
    }

    synchronized void requireRoom(long more) {
        if (more > 0 && bytes + more > maxBytes) {
            throw new StoreException("the backlog, windows, scheduled messages and dead letters fill their "
                    + Quantities.formatBytes(maxBytes) + " of memory");
        }
    }

    synchronized Commits.Placed add(Addition addition, long timetoken) {
        if (addition.everyMillis() > 0) {
            return new Commits.Placed(
                    joinWindow(addition.task(), Window.around(timetoken, addition.everyMillis()), timetoken), false);
        }
        KeptJob job = new KeptJob(++lastId, addition.task(), timetoken);
        job.isClaimed = addition.claimed();
        keep(job);
        return new Commits.Placed(job.id, job.isClaimed);
    }

    private long joinWindow(Task task, Window window, long timetoken) {
        KeptJob newest = queueOf(task.function()).newestIn(task.lane());
        Window open = newest == null ? null : newest.window;
        int part = 1;
        if (newest != null && open != null && open.end() == window.end()) {
            long before = newest.weight();
            if (newest.join(open, task.message())) {
                newest.keepLesserContext(task.context());
                bytes += newest.weight() - before;
                return newest.id;
            }
            part = open.part() + 1;
        }
        KeptJob job =
                new KeptJob(++lastId, new Task(task.function(), Json.NULL, task.context(), task.lane()), timetoken);
        job.join(new Window(window.start(), window.end(), part, true, 0), task.message());
        job.dueAt = window.end();
        job.isTimed = true;
        keep(job);
        return job.id;
    }

    private void keep(KeptJob job) {
        bytes += job.weight();
        queueOf(job.task.function()).add(job);
    }

    private boolean forget(KeptJob job) {
        bytes -= job.weight();
        return queueOf(job.task.function()).remove(job);
    }

    @Override
    public synchronized CompletableFuture<Void> schedule(Task task, Due due, long spared) {
        try {
            requireRoom(task.weight());
        } catch (StoreException noRoom) {
            return failedFuture(noRoom);
        }
        var _ = cancel(task.function(), task.lane(), spared);
        KeptJob job = new KeptJob(++lastId, task, 0);
        job.dueAt = Math.max(1, due.millis() + (due.isTimeOfDay() ? 0 : steady.millis()));
        job.isTimed = due.isTimeOfDay();
        keep(job);
        return CompletableFuture.allOf();
    }

    @Override
    public synchronized CompletableFuture<Boolean> cancel(String function, String lane, long spared) {
        List<KeptJob> waiting =
                queueOf(function).inLane(lane).filter(job -> job.id != spared).toList();
        waiting.forEach(this::forget);
        return completedFuture(!waiting.isEmpty());
    }

    @Override
    public synchronized CompletableFuture<List<Job>> claim(String function, int limit) {
        List<Job> claimed = new ArrayList<>();
        while (claimed.size() < limit) {
            KeptJob next = queueOf(function).claimNext(clock.millis(), steady.millis());
            if (next == null) {
                break;
            } else if (next.window != null) {
                // Should the clock be set back, timetokens still stay past the window's end.
                log.issue();
            }
            claimed.add(next.toJob());
        }
        return completedFuture(claimed);
    }

    synchronized boolean isClaimed(Job job) {
        return claimed(job) != null;
    }

    /** When the first job that waits for a time is due. */
    synchronized OptionalLong nextDue() {
        return queues.values().stream()
                .flatMapToLong(queue -> queue.nextDue(clock.millis()).stream())
                .min();
    }

    @Override
    public synchronized CompletableFuture<Boolean> complete(Job job) {
        KeptJob kept = claimed(job);
        return completedFuture(kept != null && forget(kept));
    }

    @Override
    public synchronized CompletableFuture<Void> release(Job job, Duration delay) {
        KeptJob kept = claimed(job);
        if (kept != null) {
            forget(kept);
            kept.isClaimed = false;
            kept.isTimed = false;
            kept.failures = job.failures();
            kept.dueAt = steady.millis() + delay.toMillis();
            keep(kept);
        }
        return CompletableFuture.allOf();
    }

    @Override
    public synchronized CompletableFuture<Integer> bury(Job job, String error) {
        KeptJob kept = claimed(job);
        SequencedMap<Long, Buried> letters = dead.computeIfAbsent(job.task().function(), _ -> new LinkedHashMap<>());
        if (kept != null) {
            queueOf(job.task().function()).remove(kept);
            kept.failures = job.failures();
            letters.put(kept.id, new Buried(kept, error, Instant.ofEpochMilli(clock.millis())));
        }
        if (letters.size() > MAX_DEAD_LETTERS) {
            bytes -= letters.pollFirstEntry().getValue().job().weight();
            return completedFuture(1);
        }
        return completedFuture(0);
    }

    @Override
    public synchronized CompletableFuture<Integer> reassign(String function, @Nullable String heir) {
        List<KeptJob> step = queues.containsKey(function)
                ? queueOf(function).unclaimed().limit(MAX_STEP).toList()
                : List.of();
        for (KeptJob job : step) {
            forget(job);
            if (heir != null) {
                job.task = job.task.forFunction(heir);
                keep(job);
            }
        }
        return completedFuture(step.size());
    }

    @Override
    public synchronized Map<String, Counts> counts() {
        Map<String, Counts> counts = new HashMap<>();
        queues.forEach((function, queue) -> counts.put(
                function,
                new Counts(
                        queue.size(),
                        dead.getOrDefault(function, Collections.emptyNavigableMap())
                                .size())));
        counts.values().removeIf(Counts.NONE::equals);
        return counts;
    }

    @Override
    public synchronized CompletableFuture<List<DeadLetter>> deadLetters(Selection selection, long after, int limit) {
        List<DeadLetter> page = new ArrayList<>();
        long size = 0;
        for (Buried letter : selected(selection)) {
            if (letter.job().id > after && page.size() < limit && size < MessageLog.MAX_PAGE_BYTES) {
                page.add(letter.toLetter());
                size += letter.job().weight();
            }
        }
        return completedFuture(page);
    }

    @Override
    public synchronized CompletableFuture<Integer> replay(Selection selection) {
        return takeDead(selection, job -> {
            job.isClaimed = false;
            job.failures = 0;
            job.dueAt = 0;
            keep(job);
        });
    }

    @Override
    public synchronized CompletableFuture<Integer> drop(Selection selection) {
        return takeDead(selection, _ -> {});
    }

    private CompletableFuture<Integer> takeDead(Selection selection, Consumer<KeptJob> then) {
        List<Buried> letters = selected(selection);
        for (Buried letter : letters) {
            KeptJob job = letter.job();
            Objects.requireNonNull(dead.get(job.task.function())).remove(job.id);
            bytes -= job.weight();
            then.accept(job);
        }
        return completedFuture(letters.size());
    }

    private List<Buried> selected(Selection selection) {
        return dead.entrySet().stream()
                .filter(function ->
                        selection.function() == null || function.getKey().equals(selection.function()))
                .flatMap(function -> function.getValue().values().stream())
                .filter(letter -> selection.id() == null || selection.id().equals(letter.job().id))
                .sorted(Comparator.comparingLong(letter -> letter.job().id))
                .toList();
    }

    private @Nullable KeptJob claimed(Job job) {
        return queueOf(job.task().function()).claimed(job.id());
    }

    private KeptQueue queueOf(String function) {
        return queues.computeIfAbsent(function, _ -> new KeptQueue());
    }
}
