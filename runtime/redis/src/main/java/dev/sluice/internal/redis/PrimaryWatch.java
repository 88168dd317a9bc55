package dev.sluice.internal.redis;

import dev.sluice.internal.concurrent.Loop;
import io.vertx.redis.client.RedisOptions;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Asks the Sentinels or the cluster where the primary is. One that has been replaced may go on answering for many seconds,
 * or fall silent, and the connections to it would be the last to know.
 */
final class PrimaryWatch implements AutoCloseable {
    static final Duration INTERVAL = Duration.ofMillis(400);

    private static final int PATIENCE_MILLIS = 1000;
    private static final int LOOKS_PER_CENSUS = 50;
    private static final Pattern PRIMARY = Pattern.compile("(?s)role:master.*master_replid:(\\w+)");

    private final RedisNode node;
    private final Loop loop = new Loop("redis-primary", this::look);

    // Only the thread touches these.
    private long looks;
    private @Nullable RedisOptions route;
    private @Nullable Connection connection;

    PrimaryWatch(RedisNode node) {
        this.node = node;
        loop.startAfter(INTERVAL);
    }

    private long look() {
        if (!node.locator.canMove()) {
            return INTERVAL.toNanos();
        } else if (connection == null || route == null) {
            route = node.locator.routes().getFirst();
            connection = node.connect(route);
        }
        String known = node.primary();
        try {
            Matcher found = PRIMARY.matcher(connection
                    .askAfresh(LuaScript.info("replication"), PATIENCE_MILLIS)
                    .toString());
            if (found.find() && !found.group(1).equals(known)) {
                node.leave(known);
            } else if (++looks % LOOKS_PER_CENSUS == 0 && node.locator.isCluster()) {
                node.locator.learnNodes(connection);
            }
        } catch (RedisFailure e) {
            // The links report an outage.
            node.locator.failed(route);
            connection.close();
            connection = null;
        }
        return INTERVAL.toNanos();
    }

    @Override
    public void close() {
        loop.interruptAndClose();
        if (connection != null) {
            connection.close();
        }
    }
}
