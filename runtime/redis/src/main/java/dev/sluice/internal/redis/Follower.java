package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.StoreException;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the streams of messages and of changes to tables as they grow. It keeps its place in each, so after an outage it
 * goes on from where it was. XREAD only waits for something to come; the script then reads it, and so only on the primary.
 */
final class Follower implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Follower.class);

    /** Less than a connection waits for a reply, so that silence means trouble. */
    private static final int BLOCK_MILLIS = 1000;

    interface Listener {
        void appended(List<Entry> entries);

        /** Messages are gone that subscribers may not have had. */
        void missedMessages();

        /** Another node has changed a row, which is named as in tables.lua. */
        void changed(String row);

        void missedChanges();
    }

    private final RedisNode node;
    private final Replication replication;
    private final Listener listener;
    private final Loop loop;
    private volatile boolean up = true;

    // Only the thread touches these, once it has started.
    private @Nullable RedisSession session;
    private long cursor;
    private long lastChange;
    private long toldOfLossUpTo;

    Follower(RedisNode node, Replication replication, Duration patience, Listener listener) throws RedisFailure {
        this.node = node;
        this.replication = replication;
        this.listener = listener;
        session = RedisSession.await(node, OptionalLong.empty(), patience);
        cursor = session.timetoken;
        lastChange = session.change;
        loop = new Loop("redis-follower", this::follow).start();
    }

    boolean isUp() {
        return up;
    }

    private long follow() {
        boolean wasConnected = session != null;
        try {
            if (session == null) {
                session = RedisSession.open(node, OptionalLong.empty());
                up = true;
            }
            readOnce(session);
            return 0;
        } catch (StoreException unconfirmed) {
            // The links log that, and any outage. The same messages are read again.
            return RedisLink.RETRY_NANOS;
        } catch (RedisFailure e) {
            disconnect();
            return wasConnected ? 0 : RedisLink.RETRY_NANOS;
        } catch (RuntimeException | Error e) {
            disconnect();
            throw e;
        }
    }

    private void disconnect() {
        up = false;
        RedisSession lost = session;
        session = null;
        if (lost != null) {
            lost.close();
        }
    }

    private void readOnce(RedisSession from) throws RedisFailure {
        Response news = from.runAfter(
                Request.cmd(
                        Command.XREAD,
                        "COUNT",
                        1,
                        "BLOCK",
                        BLOCK_MILLIS,
                        "STREAMS",
                        LuaScript.CHANGES,
                        LuaScript.LOG,
                        lastChange + "-0",
                        cursor + "-0"),
                Op.read("follow", RedisRecords.timetoken(cursor), RedisRecords.timetoken(lastChange)));
        news.get(1).forEach(this::passOnChange);
        long lostUpTo = RedisRecords.timetoken(news.get(2));
        if (lostUpTo > Math.max(cursor, toldOfLossUpTo)) {
            toldOfLossUpTo = lostUpTo;
            tell(listener::missedMessages);
        }
        List<Entry> entries = news.get(0).stream().map(RedisRecords::entry).toList();
        if (entries.isEmpty()) {
            return;
        }
        StoreException.await(replication.covers(entries.getLast().timetoken()));
        if (from.isCurrent()) {
            cursor = entries.getLast().timetoken();
            node.noteMessage(cursor);
            tell(() -> listener.appended(entries));
        }
    }

    private void passOnChange(Response change) {
        Response fields = change.get(1);
        if (RedisRecords.timetoken(fields.get(1)) != lastChange) {
            listener.missedChanges();
        }
        lastChange = RedisRecords.timetoken(change.get(0));
        if (!fields.get(3).toString().equals(node.id)) {
            tell(() -> listener.changed(fields.get(5).toString(UTF_8)));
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
