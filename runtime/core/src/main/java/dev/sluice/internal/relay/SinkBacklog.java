package dev.sluice.internal.relay;

import dev.sluice.internal.channels.Hub;
import dev.sluice.internal.manifest.SinkSpec;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * How many messages wait in the log for a sink, and how many were removed before it came to them. New ones are counted as
 * they are committed. Those that were there at the start are counted beside the sending, from the log's outline.
 */
final class SinkBacklog implements AutoCloseable {
    private final SinkSpec sink;
    private final Runnable unwatch;
    private final Runnable onNews;
    private volatile boolean closed;

    // Guarded by this.
    private final Tally earlier = new Tally();
    private final Tally later = new Tally();
    /** The last timetoken of the earlier stretch, or 0 until that is known. */
    private long boundary;

    private long missing;

    /** {@code onNews} runs on the store's thread when the sink has new messages. */
    SinkBacklog(SinkSpec sink, Hub hub, Runnable onNews) {
        this.sink = sink;
        this.onNews = onNews;
        this.unwatch = hub.watch(this::committed);
    }

    boolean wants(StoredMessage message) {
        return message.kind() == StoredMessage.Kind.MESSAGE && sink.takes(message.channel());
    }

    private void committed(List<Entry> entries) {
        int count = 0;
        synchronized (this) {
            long newest = 0;
            for (Entry entry : entries) {
                boundary = boundary == 0 ? entry.timetoken() - 1 : boundary;
                if (entry.timetoken() > boundary && wants(entry.message())) {
                    count++;
                    newest = entry.timetoken();
                }
            }
            if (count > 0) {
                later.enter(newest, count);
            }
        }
        if (count > 0) {
            onNews.run();
        }
    }

    /** Begins to count what lies after {@code sent}. {@code now} is a mark that was taken since this was made. */
    void countEarlier(MessageLog log, long sent, long now) {
        long end;
        synchronized (this) {
            boundary = boundary == 0 ? now : boundary;
            end = boundary;
        }
        Thread.ofVirtual().name("sluice-backlog").start(() -> {
            for (long after = sent; after < end && !closed; ) {
                try {
                    after = countSome(StoreException.await(log.outline(after)), end);
                } catch (StoreException e) {
                    LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
                }
            }
        });
    }

    /** An outline does not tell a signal from a message that is not for history, so neither is counted. */
    private synchronized long countSome(List<MessageLog.Outline> outlines, long end) {
        List<MessageLog.Outline> wanted = outlines.stream()
                .filter(outline -> outline.timetoken() <= end && outline.inHistory() && sink.takes(outline.channel()))
                .toList();
        if (!wanted.isEmpty()) {
            earlier.enter(wanted.getLast().timetoken(), wanted.size());
        }
        return outlines.isEmpty() ? end : outlines.getLast().timetoken();
    }

    /** The cursor has read these, which it wants, and with them all that is left up to {@code timetoken}. */
    synchronized void read(List<Entry> entries, long timetoken) {
        for (Entry entry : entries) {
            if (entry.timetoken() > boundary) {
                missing += later.find(entry.timetoken());
            } else if (entry.message().inHistory()) {
                missing += earlier.find(entry.timetoken());
            }
        }
        missing += earlier.passTo(timetoken) + later.passTo(timetoken);
    }

    /** How many have been found missing since the last call. */
    synchronized long takeMissing() {
        long count = missing;
        missing = 0;
        return count;
    }

    synchronized long unread() {
        return earlier.unread() + later.unread();
    }

    @Override
    public void close() {
        closed = true;
        unwatch.run();
    }
}
