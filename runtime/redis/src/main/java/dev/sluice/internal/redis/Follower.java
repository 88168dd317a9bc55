package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.StoreException;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the streams of messages and of changes to tables as they grow. It keeps its place in each, so after an outage it
 * goes on from where it was.
 */
final class Follower implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Follower.class);
    private static final int PAGE_SIZE = 500;

    /** Less than a connection waits for a reply, so that silence means trouble. */
    private static final int BLOCK_MILLIS = 1000;

    interface Listener {
        void appended(List<Entry> entries);

        /** What came after the cursor may have waited long enough to expire. This one may block, and throw. */
        void catchingUpFrom(long cursor);

        /** Another node has changed a row, which is named as in tables.lua. */
        void changed(String row);

        void missedChanges();
    }

    private final RedisNode node;
    private final RedisLink bulk;
    private final Listener listener;
    private final Loop loop;
    private volatile boolean up = true;

    // Only the thread touches these.
    private @Nullable Connection connection;
    private long cursor;
    private long lastChange;
    private boolean behind;

    Follower(RedisNode node, RedisLink.Position start, RedisLink bulk, Listener listener) {
        this.node = node;
        this.bulk = bulk;
        this.listener = listener;
        cursor = start.timetoken();
        lastChange = start.change();
        node.lastTimetoken.accumulateAndGet(cursor, Math::max);
        loop = new Loop("redis-follower", this::follow).start();
    }

    boolean isUp() {
        return up;
    }

    private long follow() {
        try {
            if (connection == null) {
                connection = node.connect();
                up = true;
            }
            readOnce(connection);
            return 0;
        } catch (RedisFailure | StoreException e) {
            // The links log an outage.
            disconnect();
            return RedisLink.RETRY_NANOS;
        } catch (RuntimeException | Error e) {
            disconnect();
            throw e;
        }
    }

    private void disconnect() {
        up = false;
        behind = true;
        Connection lost = connection;
        connection = null;
        if (lost != null) {
            lost.close();
        }
    }

    private void readOnce(Connection connection) throws RedisFailure {
        Response streams = connection.send(Request.cmd(
                Command.XREAD,
                "COUNT",
                PAGE_SIZE,
                "BLOCK",
                BLOCK_MILLIS,
                "STREAMS",
                LuaScript.CHANGES,
                LuaScript.LOG,
                lastChange + "-0",
                cursor + "-0"));
        if (behind) {
            listener.catchingUpFrom(cursor);
            behind = false;
        }
        if (streams == null) {
            return;
        }
        for (Response stream : streams) {
            if (stream.get(0).toString().equals(LuaScript.CHANGES)) {
                stream.get(1).forEach(this::passOnChange);
            } else {
                passOnMessages(stream.get(1).stream().toList());
                behind = stream.get(1).size() == PAGE_SIZE;
            }
        }
    }

    private void passOnChange(Response change) {
        Response fields = change.get(1);
        if (RedisRecords.timetoken(fields.get(1)) != lastChange) {
            listener.missedChanges();
        }
        lastChange = RedisRecords.timetoken(change.get(0));
        node.lastTimetoken.accumulateAndGet(lastChange, Math::max);
        if (!fields.get(3).toString().equals(node.id)) {
            tell(() -> listener.changed(fields.get(5).toString(UTF_8)));
        }
    }

    /** The records of large messages are not in the stream, and come a few at a time. */
    private void passOnMessages(List<Response> page) {
        Deque<byte[]> large = new ArrayDeque<>();
        List<Entry> entries = new ArrayList<>();
        long reached = cursor;
        for (int i = 0; i < page.size(); i++) {
            Response item = page.get(i);
            byte[] record = recordOf(item);
            if (record.length == 0) {
                if (large.isEmpty()) {
                    deliver(entries, reached);
                    large.addAll(fetchLarge(page.subList(i, page.size())));
                }
                record = large.remove();
            }
            reached = RedisRecords.timetoken(item.get(0));
            if (record.length > 0) {
                entries.add(new Entry(
                        reached, RedisRecords.message(item.get(1).get(1).toString(UTF_8), record)));
            }
        }
        deliver(entries, reached);
    }

    private List<byte[]> fetchLarge(List<Response> items) {
        Object[] timetokens = items.stream()
                .filter(item -> recordOf(item).length == 0)
                .map(item -> RedisRecords.timetoken(RedisRecords.timetoken(item.get(0))))
                .toArray();
        return StoreException.await(bulk.call(
                Op.of("large", timetokens),
                records -> records.stream().map(Response::toBytes).toList()));
    }

    private static byte[] recordOf(Response item) {
        return item.get(1).get(3).toBytes();
    }

    /** The cursor moves only here, so that what a failure interrupts is read again. */
    private void deliver(List<Entry> entries, long reached) {
        List<Entry> batch = List.copyOf(entries);
        entries.clear();
        cursor = reached;
        node.lastTimetoken.accumulateAndGet(cursor, Math::max);
        if (!batch.isEmpty()) {
            tell(() -> listener.appended(batch));
        }
    }

    private static void tell(Runnable notice) {
        try {
            notice.run();
        } catch (RuntimeException e) {
            LOG.error("A listener to the store failed", e);
        }
    }

    @Override
    public void close() {
        loop.interruptAndClose();
        disconnect();
    }
}
