package dev.sluice.internal.redis;

import dev.sluice.api.port.KeyValue;
import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.concurrent.Resources;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Contents;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.Table;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Data in a Redis that any number of nodes share. Each has three connections: one for calls that must keep their order,
 * one for reading history, and one that follows what all nodes write.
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
    private final List<String> warnings;
    private final Map<String, RedisTable> tables = new ConcurrentHashMap<>();

    private volatile boolean takesWrites = true;

    // Only the thread of the chores touches these.
    private CompletableFuture<?> pulsing = CompletableFuture.allOf();
    private CompletableFuture<?> sweeping = CompletableFuture.allOf();

    /** Throws a {@link StoreException} that says why, if that Redis cannot be used. */
    public static RedisBackend open(RedisAddress address) {
        return open(address, null);
    }

    /** With a {@code clock}, that takes the place of Redis's own. */
    static RedisBackend open(RedisAddress address, @Nullable InstantSource clock) {
        Path authority = address.authority();
        if (authority != null && !Files.isReadable(authority)) {
            throw new StoreException("cannot use Redis at " + address + ": " + authority + " cannot be read");
        }
        Resources resources = new Resources();
        Vertx vertx = Vertx.vertx(new VertxOptions()
                .setPreferNativeTransport(true)
                .setEventLoopPoolSize(1)
                .setUseDaemonThread(true)
                .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
        resources.onClose(() -> vertx.close().await());
        try {
            return new RedisBackend(new RedisNode(vertx, address, new SharedClock(clock)), resources);
        } catch (RedisFailure | StoreException e) {
            resources.close();
            throw new StoreException("cannot use Redis at " + address + ": " + e.getMessage());
        }
    }

    private RedisBackend(RedisNode node, Resources resources) throws RedisFailure {
        this.node = node;
        this.resources = resources;
        try (Connection connection = node.connect()) {
            warnings = Inspection.of(connection).warnings();
        }
        // Redis may have come back with other data than it had.
        ordered = new RedisLink(node, RedisLink.Role.ORDERED, this::markTablesOutOfDate);
        resources.onClose(ordered);
        bulk = new RedisLink(node, RedisLink.Role.BULK, () -> {});
        resources.onClose(bulk);
        log = new RedisLog(ordered, bulk);
        keyValue = new RedisKeyValue(ordered);
        jobs = new RedisJobs(node, ordered);
        // Behind the calls that are waiting, some of which may claim jobs.
        resources.onClose(() -> ordered.run(Op.of("pulse"))
                .handle((_, _) -> true)
                .thenRun(jobs::abandonClaims)
                .join());
        follower = new Follower(node, ordered.start(), bulk, new Notices());
        resources.onClose(follower);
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
        CompletableFuture<Void> written = ordered.call(Op.of("pulse"), RedisRecords::number)
                .thenAccept(node.clock::set)
                .whenComplete((_, failure) -> {
                    if (failure == null && !takesWrites) {
                        LOG.info("The store takes writes again");
                    }
                    takesWrites = failure == null;
                })
                .thenRun(() -> tables.values().forEach(RedisTable::refreshIfOutOfDate));
        return CompletableFuture.allOf(written, jobs.renewClaims(), jobs.recount());
    }

    /** Frees the space of all that has expired. Reads never show expired data, swept or not. */
    CompletableFuture<?> sweep() {
        return bulk.repeat(Op.of("sweep"), done -> done);
    }

    private void markTablesOutOfDate() {
        tables.values().forEach(RedisTable::markOutOfDate);
    }

    /** Those of Redis's settings that can lose acknowledged data, in words for its operator. */
    public List<String> warnings() {
        return warnings;
    }

    @Override
    public MessageLog messages() {
        return log;
    }

    @Override
    public KeyValue keyValue() {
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
    public Path snapshot() {
        throw new NoSnapshots("this server's data is in Redis; back Redis up, or use sluice export");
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
        return takesWrites && ordered.isUp() && bulk.isUp() && follower.isUp();
    }

    @Override
    public CompletableFuture<?> tryWrite() {
        return ordered.run(Op.of("pulse"));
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
        public void catchingUpFrom(long cursor) {
            log.checkForMisses(cursor);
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
