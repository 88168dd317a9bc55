package dev.sluice.internal.redis;

import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.concurrent.Resources;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Commits;
import dev.sluice.internal.store.Contents;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoreSettings;
import dev.sluice.internal.store.Table;
import dev.sluice.internal.store.ValueStore;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Data in a Redis that any number of nodes share. Each has three connections: one for calls that must keep their order,
 * one for reading history, and one that follows what all nodes write. All three are always on one
 * primary.
 */
public final class RedisBackend implements Backend {
    private static final Logger LOG = LoggerFactory.getLogger(RedisBackend.class);
    private static final Duration CHORE_INTERVAL = Duration.ofSeconds(1);

    private final Resources resources;

    private final RedisNode node;
    private final RedisLink ordered;
    private final RedisLink bulk;
    private final Follower follower;
    private final RedisLog log;
    private final RedisKeyValue keyValue;
    private final RedisJobs jobs;
    private final RedisCommits commits;

    private final Map<String, RedisTable> tables = new ConcurrentHashMap<>();

    private volatile boolean takesWrites = true;
    private volatile boolean lackedReplicas;

    // Only the thread of the chores touches these.
    private CompletableFuture<?> pulsing = CompletableFuture.allOf();
    private CompletableFuture<?> sweeping = CompletableFuture.allOf();

    /**
     * Throws a {@link StoreException} that says why, if that Redis cannot be used.
     *
     * @param clock for tests, in place of Redis's own
     */
    static RedisBackend open(RedisAddress address, StoreSettings settings, @Nullable InstantSource clock) {
        Resources resources = new Resources();
        RedisNode node = resources.add(new RedisNode(address, new SharedClock(clock), settings.maxBytes(), true));
        try {
            return new RedisBackend(node, settings.patience(), resources);
        } catch (RedisFailure | StoreException e) {
            resources.close();
            throw RedisNode.cannotUse(address, e.getMessage());
        }
    }

    private RedisBackend(RedisNode node, Duration patience, Resources resources) throws RedisFailure {
        this.node = node;
        this.resources = resources;
        // Redis may have come back with other data than it had.
        ordered = new RedisLink(node, RedisLink.Role.ORDERED, patience, this::markTablesOutOfDate);
        resources.onClose(ordered);
        bulk = new RedisLink(node, RedisLink.Role.BULK, patience, () -> {});
        resources.onClose(bulk);
        Replication replication = new Replication(node, ordered);
        log = new RedisLog(node, ordered, bulk, replication);
        keyValue = new RedisKeyValue(ordered);
        jobs = new RedisJobs(node, ordered);
        commits = new RedisCommits(node, ordered, jobs, replication);
        // Behind the calls that are waiting, some of which may claim jobs.
        resources.onClose(() -> ordered.run(Op.chore("pulse"))
                .handle((_, _) -> true)
                .thenRun(jobs::abandonClaims)
                .join());
        follower = new Follower(node, replication, patience, new Notices());
        resources.onClose(follower);
        resources.onClose(new PrimaryWatch(node));
        StoreException.await(pulse());
        resources.onClose(new Loop("redis-chores", this::startChores).startAfter(CHORE_INTERVAL));
    }

    /** The links log a failure, and the next second tries again. */
    private long startChores() {
        if (pulsing.isDone()) {
            pulsing = pulse();
        }
        if (sweeping.isDone()) {
            sweeping = sweep();
        }
        return CHORE_INTERVAL.toNanos();
    }

    /** Tries a write, reads the time and the counts, and keeps this node's claims and copies of tables alive. */
    CompletableFuture<Void> pulse() {
        CompletableFuture<Void> written = ordered.call(
                        Op.chore("pulse", RedisRecords.timetoken(node.replicatedUpTo.get())), reply -> reply)
                .thenAccept(reply -> {
                    node.clock.set(RedisRecords.number(reply.get(0)));
                    node.noteSpace(reply.get(1));
                    node.replicatedUpTo.accumulateAndGet(RedisRecords.timetoken(reply.get(2)), Math::max);
                    reportReplicas();
                })
                .whenComplete((_, failure) -> {
                    if (failure == null && !takesWrites) {
                        LOG.info("The store takes writes again");
                    }
                    takesWrites = failure == null;
                })
                .thenRun(() -> tables.values().forEach(RedisTable::refreshIfOutOfDate));
        return CompletableFuture.allOf(written, jobs.renewClaims(), jobs.recount());
    }

    private void reportReplicas() {
        boolean lacking = node.lacksReplicas;
        if (lacking && !lackedReplicas) {
            LOG.error(
                    "Redis has fewer replicas than the {} that a write needs, so writes are refused",
                    node.address.replicas());
        } else if (lackedReplicas && !lacking) {
            LOG.info("Redis has its replicas again");
        }
        lackedReplicas = lacking;
    }

    /** Frees the space of all that has expired. Reads never show expired data, swept or not. */
    CompletableFuture<?> sweep() {
        return bulk.repeat(Op.chore("sweep"), node::noteSpace);
    }

    private void markTablesOutOfDate() {
        tables.values().forEach(RedisTable::markOutOfDate);
    }

    /** Those of Redis's settings that can lose acknowledged data, in words for its operator. */
    public List<String> warnings() {
        return Objects.requireNonNull(node.inspection).warnings();
    }

    @Override
    public MessageLog messages() {
        return log;
    }

    @Override
    public ValueStore keyValue() {
        return keyValue;
    }

    @Override
    public Jobs jobs() {
        return jobs;
    }

    @Override
    public Table table(String name) {
        return tables.computeIfAbsent(name, _ -> new RedisTable(ordered, name));
    }

    @Override
    public Contents contents() {
        return new RedisContents(ordered, bulk);
    }

    @Override
    public Commits commits() {
        return commits;
    }

    @Override
    public Space space() {
        return node.space;
    }

    @Override
    public boolean isShared() {
        return true;
    }

    @Override
    public InstantSource clock() {
        return node.clock;
    }

    @Override
    public boolean isReady() {
        return takesWrites && !node.lacksReplicas && ordered.isUp() && bulk.isUp() && follower.isUp();
    }

    @Override
    public CompletableFuture<?> tryWrite() {
        return ordered.run(Op.write("pulse"));
    }

    @Override
    public void close() {
        resources.close();
    }

    private final class Notices implements Follower.Listener {
        @Override
        public void appended(List<Entry> entries) {
            log.passOn(entries);
        }

        @Override
        public void missedMessages() {
            log.noteMiss();
        }

        @Override
        public void changed(String row) {
            int divider = row.indexOf(RedisTable.DIVIDER);
            RedisTable table = tables.get(row.substring(0, divider));
            if (table != null) {
                table.notice(row.substring(divider + 1));
            }
        }

        @Override
        public void missedChanges() {
            markTablesOutOfDate();
        }
    }
}
