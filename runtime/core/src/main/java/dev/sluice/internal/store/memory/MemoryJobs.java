package dev.sluice.internal.store.memory;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.internal.text.Quantities;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.SequencedMap;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Jobs and dead letters on the heap. When they fill their room, publishes that would add more are refused. */
final class MemoryJobs implements Jobs {
    private static final int OVERHEAD_BYTES = 200;

    /** {@code dueAt} is 0 unless it waits for a retry. */
    private record Waiting(Job job, long dueAt) {}

    /** One function's jobs. */
    private static final class FunctionJobs {
        final NavigableSet<Waiting> fresh = waitingSet();
        final NavigableSet<Waiting> retries = waitingSet();
        final Set<Long> claimed = new HashSet<>();
        final SequencedMap<Long, DeadLetter> dead = new LinkedHashMap<>();

        private static NavigableSet<Waiting> waitingSet() {
            return new TreeSet<>(Comparator.comparingLong(Waiting::dueAt)
                    .thenComparingLong(waiting -> waiting.job().id()));
        }

        Counts counts() {
            return new Counts((long) fresh.size() + retries.size() + claimed.size(), dead.size());
        }
    }

    private final MemoryLog log;
    private final InstantSource clock;
    private final InstantSource steady;
    private final long maxBytes;

    // Guarded by this.
    private final Map<String, FunctionJobs> byFunction = new HashMap<>();
    private long lastId;
    private long bytes;

    MemoryJobs(MemoryLog log, InstantSource clock, long maxBytes) {
        this.log = log;
        this.clock = clock;
        this.steady = ServerClock.steady(clock);
        this.maxBytes = maxBytes;
    }

    @Override
    public synchronized CompletableFuture<Added> add(
            List<Addition> additions, @Nullable StoredMessage message, Duration retention) {
        long added = additions.stream()
                .mapToLong(addition -> weight(addition.task()))
                .sum();
        if (bytes + added > maxBytes) {
            return failedFuture(new StoreException("the After functions' backlog and dead letters fill their "
                    + Quantities.formatBytes(maxBytes) + " of memory"));
        }
        bytes += added;
        List<Long> ids = new ArrayList<>();
        for (Addition addition : additions) {
            Job job = new Job(++lastId, addition.task(), 0);
            if (addition.claimed()) {
                of(job).claimed.add(job.id());
            } else {
                of(job).fresh.add(new Waiting(job, 0));
            }
            ids.add(job.id());
        }
        return completedFuture(new Added(message == null ? 0 : log.add(message, retention), ids));
    }

    @Override
    public synchronized CompletableFuture<List<Job>> claim(String function, int limit) {
        FunctionJobs jobs = of(function);
        List<Job> claimed = new ArrayList<>();
        // Retries that are due come first, or a long backlog would keep them waiting.
        for (NavigableSet<Waiting> queue : List.of(jobs.retries, jobs.fresh)) {
            while (claimed.size() < limit && !queue.isEmpty() && queue.first().dueAt() <= steady.millis()) {
                claimed.add(queue.removeFirst().job());
                jobs.claimed.add(claimed.getLast().id());
            }
        }
        return completedFuture(claimed);
    }

    @Override
    public synchronized CompletableFuture<Void> complete(Job job) {
        if (of(job).claimed.remove(job.id())) {
            bytes -= weight(job.task());
        }
        return CompletableFuture.allOf();
    }

    @Override
    public synchronized CompletableFuture<Void> release(Job job, Duration delay) {
        if (of(job).claimed.remove(job.id())) {
            of(job).retries.add(new Waiting(job, steady.millis() + delay.toMillis()));
        }
        return CompletableFuture.allOf();
    }

    @Override
    public synchronized CompletableFuture<Integer> bury(Job job, String error) {
        FunctionJobs jobs = of(job);
        if (jobs.claimed.remove(job.id())) {
            jobs.dead.put(job.id(), new DeadLetter(job, error, Instant.ofEpochMilli(clock.millis())));
        }
        if (jobs.dead.size() > MAX_DEAD_LETTERS) {
            bytes -= weight(jobs.dead.pollFirstEntry().getValue().job().task());
            return completedFuture(1);
        }
        return completedFuture(0);
    }

    @Override
    public synchronized CompletableFuture<Integer> reassign(String function, @Nullable String heir) {
        FunctionJobs jobs = byFunction.get(function);
        int count = 0;
        for (; jobs != null && count < MAX_STEP && !(jobs.fresh.isEmpty() && jobs.retries.isEmpty()); count++) {
            Waiting waiting = (jobs.fresh.isEmpty() ? jobs.retries : jobs.fresh).removeFirst();
            Job job = waiting.job();
            if (heir == null) {
                bytes -= weight(job.task());
            } else {
                Task task = new Task(heir, job.task().message(), job.task().context());
                (waiting.dueAt() == 0 ? of(heir).fresh : of(heir).retries)
                        .add(new Waiting(new Job(job.id(), task, job.failures()), waiting.dueAt()));
            }
        }
        return completedFuture(count);
    }

    @Override
    public synchronized Map<String, Counts> counts() {
        Map<String, Counts> counts = new HashMap<>();
        byFunction.forEach((function, jobs) -> counts.put(function, jobs.counts()));
        counts.values().removeIf(Counts.NONE::equals);
        return counts;
    }

    @Override
    public synchronized CompletableFuture<List<DeadLetter>> deadLetters(Selection selection, long after, int limit) {
        List<DeadLetter> page = new ArrayList<>();
        long size = 0;
        for (DeadLetter letter : selected(selection)) {
            if (letter.job().id() > after && page.size() < limit && size < MessageLog.MAX_PAGE_BYTES) {
                page.add(letter);
                size += weight(letter.job().task());
            }
        }
        return completedFuture(page);
    }

    @Override
    public synchronized CompletableFuture<Integer> replay(Selection selection) {
        return takeDead(selection, job -> of(job).fresh.add(new Waiting(new Job(job.id(), job.task(), 0), 0)));
    }

    @Override
    public synchronized CompletableFuture<Integer> drop(Selection selection) {
        return takeDead(selection, job -> bytes -= weight(job.task()));
    }

    private CompletableFuture<Integer> takeDead(Selection selection, Consumer<Job> then) {
        List<DeadLetter> letters = selected(selection);
        for (DeadLetter letter : letters) {
            of(letter.job()).dead.remove(letter.job().id());
            then.accept(letter.job());
        }
        return completedFuture(letters.size());
    }

    private List<DeadLetter> selected(Selection selection) {
        return byFunction.entrySet().stream()
                .filter(function ->
                        selection.function() == null || function.getKey().equals(selection.function()))
                .flatMap(function -> function.getValue().dead.values().stream())
                .filter(letter -> selection.id() == null
                        || selection.id().equals(letter.job().id()))
                .sorted(Comparator.comparingLong(letter -> letter.job().id()))
                .toList();
    }

    private FunctionJobs of(Job job) {
        return of(job.task().function());
    }

    private FunctionJobs of(String function) {
        return byFunction.computeIfAbsent(function, _ -> new FunctionJobs());
    }

    private static long weight(Task task) {
        return OVERHEAD_BYTES
                + (long) task.message().bytes().length
                + task.context().bytes().length;
    }
}
