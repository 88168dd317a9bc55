package dev.sluice.internal.redis;

import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreException;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.Response;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This process as Redis knows it, and what it must remember from one connection to the next. */
final class RedisNode implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RedisNode.class);

    final RedisAddress address;
    final String id = UUID.randomUUID().toString();
    final SharedClock clock;
    final long maxBytes;
    final Locator locator;
    final LuaScript script;

    /** Whether it brings data of format 1 up to date, which stops any node that still runs that format. */
    final boolean upgrades;

    /** The highest that this node has seen. Should Redis lose data, it is told not to give them out again. */
    final AtomicLong lastTimetoken = new AtomicLong();

    final AtomicLong lastJobId = new AtomicLong();

    /** The newest message that this node has acknowledged or passed on. If Redis has lost it, there is a gap. */
    final AtomicLong lastMessage = new AtomicLong();

    /** The replicas that the address asks for have all that is up to this timetoken. */
    final AtomicLong replicatedUpTo = new AtomicLong();

    /** How many times calls have failed for want of Redis. */
    final AtomicLong failures = new AtomicLong();

    volatile boolean lacksReplicas;
    volatile Space space = Space.UNLIMITED;
    volatile @Nullable Inspection inspection;

    private final Vertx vertx;

    // Guarded by this.
    private final Set<Connection> connections = new HashSet<>();
    private String primary = "";

    RedisNode(RedisAddress address, SharedClock clock, long maxBytes, boolean upgrades) {
        Path authority = address.authority();
        if (authority != null && !Files.isReadable(authority)) {
            throw cannotUse(address, authority + " cannot be read");
        }
        this.address = address;
        this.clock = clock;
        this.maxBytes = maxBytes;
        this.upgrades = upgrades;
        locator = new Locator(address);
        script = new LuaScript(this);
        vertx = Vertx.vertx(new VertxOptions()
                .setPreferNativeTransport(true)
                .setEventLoopPoolSize(1)
                .setUseDaemonThread(true)
                .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
    }

    static StoreException cannotUse(RedisAddress address, @Nullable String why) {
        return new StoreException("cannot use Redis at " + address + ": " + why);
    }

    Connection connect(RedisOptions route) {
        return new Connection(vertx, address, route);
    }

    /** What identifies the primary that all of this node's connections are on. */
    synchronized String primary() {
        return primary;
    }

    /** Connections move together: one that has reached another primary ends all the others. */
    synchronized void attach(Connection connection, String reached) {
        if (!reached.equals(primary)) {
            leave(primary);
            if (!primary.isEmpty()) {
                LOG.info("Redis has a new primary, or has restarted");
            }
            primary = reached;
        }
        connections.removeIf(Connection::isClosed);
        connections.add(connection);
    }

    /** Ends the connections, if they are still on that primary. Each then looks for the current one. */
    synchronized void leave(String former) {
        if (former.equals(primary)) {
            connections.forEach(Connection::close);
            connections.clear();
        }
    }

    void noteMessage(long timetoken) {
        lastMessage.accumulateAndGet(timetoken, Math::max);
    }

    /** From the reply of the script's {@code measure}. */
    Space noteSpace(Response reply) {
        Space now = new Space(RedisRecords.number(reply.get(0)), RedisRecords.number(reply.get(1)));
        space = now;
        return now;
    }

    @Override
    public void close() {
        vertx.close().await();
    }
}
