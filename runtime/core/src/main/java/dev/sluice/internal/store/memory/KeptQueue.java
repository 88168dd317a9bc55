package dev.sluice.internal.store.memory;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One function's jobs on the heap, but for its dead letters. Its owner guards it. */
final class KeptQueue {
    private static final Comparator<KeptJob> BY_DUE =
            Comparator.<KeptJob>comparingLong(job -> job.dueAt).thenComparingLong(job -> job.id);

    private static final class Lane {
        KeptJob head;
        final NavigableMap<Long, KeptJob> behind = new TreeMap<>();

        Lane(KeptJob head) {
            this.head = head;
        }
    }

    private final NavigableMap<Long, KeptJob> all = new TreeMap<>();
    private final Map<String, Lane> lanes = new HashMap<>();

    // Those that can be claimed once they are due.
    private final NavigableSet<KeptJob> fresh = new TreeSet<>(BY_DUE);
    private final NavigableSet<KeptJob> delayed = new TreeSet<>(BY_DUE);
    private final NavigableSet<KeptJob> timed = new TreeSet<>(BY_DUE);

    int size() {
        return all.size();
    }

    @Nullable
    KeptJob claimed(long id) {
        KeptJob job = all.get(id);
        return job != null && job.isClaimed ? job : null;
    }

    Stream<KeptJob> unclaimed() {
        return all.values().stream().filter(job -> !job.isClaimed);
    }

    Stream<KeptJob> inLane(String lane) {
        Lane found = lanes.get(lane);
        return found == null ? Stream.empty() : Stream.concat(Stream.of(found.head), found.behind.values().stream());
    }

    @Nullable
    KeptJob newestIn(String lane) {
        Lane found = lanes.get(lane);
        if (found == null) {
            return null;
        }
        return found.behind.isEmpty() || found.behind.lastKey() < found.head.id
                ? found.head
                : found.behind.lastEntry().getValue();
    }

    /** A job that is behind another in its lane is no longer claimed. */
    void add(KeptJob job) {
        all.put(job.id, job);
        Lane lane = job.task.lane().isEmpty() ? null : lanes.putIfAbsent(job.task.lane(), new Lane(job));
        if (lane == null) {
            offer(job);
        } else if (lane.head.isClaimed || lane.head.id < job.id) {
            job.isClaimed = false;
            lane.behind.put(job.id, job);
        } else {
            setOf(lane.head).remove(lane.head);
            lane.behind.put(lane.head.id, lane.head);
            lane.head = job;
            offer(job);
        }
    }

    /** Says whether another job became the head of its lane. */
    boolean remove(KeptJob job) {
        all.remove(job.id);
        setOf(job).remove(job);
        Lane lane = lanes.get(job.task.lane());
        if (lane == null || lane.behind.remove(job.id) != null) {
            return false;
        } else if (lane.behind.isEmpty()) {
            lanes.remove(job.task.lane());
            return false;
        }
        lane.head = lane.behind.pollFirstEntry().getValue();
        offer(lane.head);
        return true;
    }

    /** Makes a lane's head, or a job with no lane, wait to be claimed. */
    private void offer(KeptJob job) {
        if (!job.isClaimed) {
            setOf(job).add(job);
        }
    }

    /** What has waited for its time comes first, or a long backlog would keep it waiting. */
    @Nullable
    KeptJob claimNext(long timeOfDay, long steadyTime) {
        KeptJob next = Stream.concat(firstDue(timed, timeOfDay), firstDue(delayed, steadyTime))
                .min(BY_DUE)
                .or(() -> firstDue(fresh, 0).findFirst())
                .orElse(null);
        if (next != null) {
            setOf(next).remove(next);
            next.isClaimed = true;
        }
        return next;
    }

    private static Stream<KeptJob> firstDue(NavigableSet<KeptJob> jobs, long now) {
        return jobs.isEmpty() || jobs.first().dueAt > now ? Stream.empty() : Stream.of(jobs.first());
    }

    /** When the next job comes due. One that is due already waits for a place, and not for a time. */
    OptionalLong nextDue(long now) {
        return Stream.of(timed, delayed)
                .flatMap(jobs -> jobs.stream().filter(job -> job.dueAt > now).limit(1))
                .mapToLong(job -> job.dueAt)
                .min();
    }

    private NavigableSet<KeptJob> setOf(KeptJob job) {
        return job.dueAt == 0 ? fresh : job.isTimed ? timed : delayed;
    }
}
