package dev.sluice.internal.store.memory;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.Commits;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.Table;
import dev.sluice.internal.text.Quantities;
import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.OptionalLong;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;

/** Commits on the heap. They hold the lock of the jobs, so that none is claimed halfway through one. */
final class MemoryCommits implements Commits {
    private static final int OVERHEAD_BYTES = 100;

    private final AppendableLog log;
    private final MemoryJobs jobs;
    private final Table positions;
    private final InstantSource clock;
    private final long maxBytes;

    // Guarded by jobs.
    private final SequencedMap<String, Long> keys = new LinkedHashMap<>();
    private long bytes;

    MemoryCommits(AppendableLog log, MemoryJobs jobs, Table positions, InstantSource clock, long maxBytes) {
        this.positions = positions;
        this.log = log;
        this.jobs = jobs;
        this.clock = clock;
        this.maxBytes = maxBytes;
    }

    @Override
    public CompletableFuture<Committed> commit(Commit commit) {
        synchronized (jobs) {
            try {
                return completedFuture(store(commit));
            } catch (StoreException noRoom) {
                return failedFuture(noRoom);
            }
        }
    }

    private Committed store(Commit commit) {
        String key = commit.key();
        OptionalLong first = key == null ? OptionalLong.empty() : find(key);
        Jobs.Job completed = commit.completes();
        Commit.Position position = commit.position();
        if (first.isPresent()
                || (position != null
                        && position.isRepeatAt(
                                Commit.Position.of(positions.get(position.key()).join())))
                || (completed != null && !jobs.isClaimed(completed))) {
            return Committed.nothing(first.orElse(0));
        } else if (key != null && bytes > maxBytes) {
            throw new StoreException("idempotency keys fill their " + Quantities.formatBytes(maxBytes) + " of memory");
        }
        jobs.requireRoom(commit.jobs().stream()
                .mapToLong(addition -> addition.task().weight())
                .sum());
        long timetoken = commit.message() == null ? log.issue() : log.add(commit.message(), commit.retention());
        if (key != null) {
            keys.put(key, timetoken);
            bytes += OVERHEAD_BYTES + key.length();
        }
        if (position != null) {
            var _ = positions.put(position.key(), position.toRow());
        }
        if (completed != null) {
            var _ = jobs.complete(completed);
        }
        return new Committed(
                timetoken,
                true,
                commit.jobs().stream()
                        .map(addition -> jobs.add(addition, timetoken))
                        .toList());
    }

    @Override
    public CompletableFuture<OptionalLong> timetokenOf(String key) {
        synchronized (jobs) {
            return completedFuture(find(key));
        }
    }

    private OptionalLong find(String key) {
        long oldest = Commits.oldestRemembered(clock.millis());
        while (!keys.isEmpty() && keys.firstEntry().getValue() < oldest) {
            bytes -= OVERHEAD_BYTES + keys.pollFirstEntry().getKey().length();
        }
        Long timetoken = keys.get(key);
        return timetoken == null ? OptionalLong.empty() : OptionalLong.of(timetoken);
    }
}
