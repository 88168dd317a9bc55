package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.store.Commits;
import dev.sluice.internal.store.Jobs;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A claim is a lease, which this node renews while the run lasts. Once it lapses, any node can claim the job. */
final class RedisJobs implements Jobs {
    static final Duration LEASE = Duration.ofSeconds(10);

    private static final long RENEW_AFTER_MILLIS = 2000;
    private static final int MAX_CLAIMED_AT_ONCE = 500;
    private static final long MAX_ID = 9_999_999_999_999_999L;

    /** {@code failures} is the job's count when it was claimed, and {@code outages} the node's. */
    private record Claim(int failures, long outages, long renewedAt) {}

    private final RedisNode node;
    private final RedisLink link;
    private final Map<Long, Claim> claims = new ConcurrentHashMap<>();

    /** Written only on the link's thread, so a change is never added to a count that already includes it. */
    private final Map<String, Counts> counts = new ConcurrentHashMap<>();

    RedisJobs(RedisNode node, RedisLink link) {
        this.node = node;
        this.link = link;
    }

    /** For a commit to call, on the link's thread. */
    void noteAdded(String function, Commits.Placed job, boolean isNew) {
        node.lastJobId.accumulateAndGet(job.id(), Math::max);
        stepBacklog(function, isNew ? 1 : 0);
        if (job.claimed()) {
            hold(job.id(), 0);
        }
    }

    /** On the link's thread. */
    void noteEnded(Job job, boolean wasRemoved) {
        claims.remove(job.id());
        stepBacklog(job.task().function(), wasRemoved ? -1 : 0);
    }

    @Override
    public CompletableFuture<Void> schedule(Task task, Due due, long spared) {
        Op op = Op.write(
                "schedule",
                task.function(),
                task.lane(),
                RedisRecords.of(task, false),
                due.millis(),
                due.isTimeOfDay() ? "" : "now",
                spared);
        return link.call(op, replaced -> stepBacklog(task.function(), 1 - (int) RedisRecords.number(replaced)))
                .thenAccept(_ -> {});
    }

    @Override
    public CompletableFuture<Boolean> cancel(String function, String lane, long spared) {
        return link.call(Op.write("cancel", function, lane, spared), deleted -> {
            stepBacklog(function, -(int) RedisRecords.number(deleted));
            return RedisRecords.number(deleted) > 0;
        });
    }

    @Override
    public CompletableFuture<List<Job>> claim(String function, int limit) {
        return link.call(Op.write("claim", function, Math.min(limit, MAX_CLAIMED_AT_ONCE), LEASE.toMillis()), page -> {
            List<Job> jobs = new ArrayList<>();
            for (Response item : page) {
                Job job = RedisRecords.job(item);
                // After an outage, a lapsed claim may be one whose run is still under way here.
                if (hold(job.id(), job.failures())) {
                    jobs.add(job);
                }
            }
            return jobs;
        });
    }

    private boolean hold(long id, int failures) {
        node.lastJobId.accumulateAndGet(id, Math::max);
        return claims.putIfAbsent(id, new Claim(failures, node.failures.get(), node.clock.millis())) == null;
    }

    @Override
    public CompletableFuture<Boolean> complete(Job job) {
        return link.maybe(Op.write("complete", job.id()), reply -> {
            noteEnded(job, reply.isPresent());
            return reply.filter(RedisRecords::flag).isPresent();
        });
    }

    @Override
    public CompletableFuture<Void> release(Job job, Duration delay) {
        return end(job, Op.write("release", job.id(), excusedFailures(job).orElse(job.failures()), delay.toMillis()));
    }

    @Override
    public CompletableFuture<Integer> bury(Job job, String error) {
        if (excusedFailures(job).isPresent()) {
            return release(job, Duration.ofSeconds(1)).thenApply(_ -> 0);
        }
        return link.call(Op.write("bury", job.id(), job.failures(), error), dropped -> {
                    claims.remove(job.id());
                    return (int) RedisRecords.number(dropped);
                })
                .thenCompose(this::afterRecount);
    }

    @Override
    public CompletableFuture<Integer> reassign(String function, @Nullable String heir) {
        return link.call(Op.write("reassign", function, heir == null ? "" : heir, MAX_STEP), count ->
                        (int) RedisRecords.number(count))
                .thenCompose(this::afterRecount);
    }

    /** If Redis failed during the run, the function may not be to blame, so that failure is not counted. */
    private Optional<Integer> excusedFailures(Job job) {
        return Optional.ofNullable(claims.get(job.id()))
                .filter(claim -> claim.outages() != node.failures.get())
                .map(Claim::failures);
    }

    private CompletableFuture<Void> end(Job job, Op op) {
        return link.maybe(op, _ -> claims.remove(job.id()) != null).thenAccept(_ -> {});
    }

    /** To be called about once a second. */
    CompletableFuture<Void> renewClaims() {
        long now = node.clock.millis();
        List<CompletableFuture<?>> renewals = new ArrayList<>();
        claims.forEach((id, claim) -> {
            if (Math.abs(now - claim.renewedAt()) >= RENEW_AFTER_MILLIS) {
                renewals.add(link.maybe(
                        Op.chore("renew", id, LEASE.toMillis()),
                        _ -> claims.replace(id, claim, new Claim(claim.failures(), claim.outages(), now))));
            }
        });
        return CompletableFuture.allOf(renewals.toArray(CompletableFuture<?>[]::new));
    }

    /** Lets other nodes have this one's unfinished jobs now. Should that fail, the leases lapse. */
    void abandonClaims() {
        for (long id : claims.keySet()) {
            var _ = link.run(Op.chore("abandon", id));
        }
    }

    @Override
    public Map<String, Counts> counts() {
        return Collections.unmodifiableMap(counts);
    }

    /** Learns what other nodes have changed. */
    CompletableFuture<Void> recount() {
        return link.call(Op.read("counts"), reply -> {
                    Set<String> listed = new HashSet<>();
                    for (Response each : reply) {
                        String function = each.get(0).toString(UTF_8);
                        listed.add(function);
                        counts.put(
                                function,
                                new Counts(RedisRecords.number(each.get(1)), RedisRecords.number(each.get(2))));
                    }
                    return counts.keySet().retainAll(listed);
                })
                .thenAccept(_ -> {});
    }

    /** For after a change that has been made whether or not this succeeds. */
    private CompletableFuture<Integer> afterRecount(int result) {
        return recount().handle((_, _) -> result);
    }

    private boolean stepBacklog(String function, int step) {
        counts.compute(function, (_, old) -> {
            Counts before = old == null ? Counts.NONE : old;
            Counts after = new Counts(Math.max(0, before.backlog() + step), before.deadLetters());
            return after.equals(Counts.NONE) ? null : after;
        });
        return true;
    }

    @Override
    public CompletableFuture<List<DeadLetter>> deadLetters(Selection selection, long after, int limit) {
        return link.call(
                Op.read("deadLetters", select(selection, after, limit)),
                page -> page.stream().map(RedisRecords::deadLetter).toList());
    }

    @Override
    public CompletableFuture<Integer> replay(Selection selection) {
        return changeDeadLetters("replay", selection, 0, 0);
    }

    @Override
    public CompletableFuture<Integer> drop(Selection selection) {
        return changeDeadLetters("drop", selection, 0, 0);
    }

    /** It goes up by id, so a job that is replayed and fails again is not replayed twice. */
    private CompletableFuture<Integer> changeDeadLetters(String change, Selection selection, long after, int done) {
        return link.call(
                        Op.write(change, select(selection, after, 0)),
                        ids -> ids.stream().map(RedisRecords::number).toList())
                .thenCompose(ids -> ids.isEmpty()
                        ? afterRecount(done)
                        : changeDeadLetters(change, selection, ids.getLast(), done + ids.size()));
    }

    private static Object[] select(Selection selection, long after, int limit) {
        Long id = selection.id();
        long first = Math.max(Math.min(after, MAX_ID) + 1, id == null ? 0 : id);
        String function = selection.function();
        // The script takes no name to mean every function, so an empty one must select nothing.
        long last = "".equals(function) ? 0 : id == null ? MAX_ID : id;
        return new Object[] {function == null ? "" : function, digits(first), digits(last), limit};
    }

    private static String digits(long id) {
        return String.format(Locale.ROOT, "%016d", Math.clamp(id, 0, MAX_ID));
    }
}
