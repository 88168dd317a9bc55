package dev.sluice.internal.outbound;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Keeps connections between calls, by origin. Any thread may call it.
 *
 * <p>HTTP/1.1 pairs a reply with its request by order alone, so surplus bytes that arrive after the next request has
 * left cannot be told from its reply. Hence a connection is inspected just before each use, a new one must first stay
 * quiet for a moment, and an origin that has been caught sending too much gets a new connection for every call.
 */
final class IdleConnections implements AutoCloseable {
    private static final int MAX_IDLE = 1024;
    private static final int MAX_SUSPECTS = 1024;

    /** Under the 5 s after which many servers close an idle connection, so that a request does not race with that. */
    private static final long KEEP_NANOS = SECONDS.toNanos(4);

    private static final long KEEP_MARGIN_NANOS = MILLISECONDS.toNanos(500);
    private static final long PROBATION_NANOS = MILLISECONDS.toNanos(20);
    private static final long SUSPICION_NANOS = MINUTES.toNanos(10);
    private static final Pattern TIMEOUT = Pattern.compile("(?i)\\btimeout=(\\d{1,9})");

    private record Idle(HostConnection connection, long since, long keepNanos) {
        boolean hasExpired() {
            return System.nanoTime() - since >= keepNanos;
        }
    }

    // Guarded by this.
    private final Map<String, Deque<Idle>> byOrigin = new HashMap<>();
    private final SequencedMap<String, Long> suspectedAt = new LinkedHashMap<>();
    private int count;
    private boolean sweepDue;
    private boolean closed;

    /** A sound connection to one of the addresses, or null if there is none. */
    @Nullable
    HostConnection take(String origin, List<InetAddress> permitted) throws InterruptedException {
        for (Idle idle = poll(origin); idle != null; idle = poll(origin)) {
            boolean sound = false;
            try {
                sound = !idle.hasExpired() && permitted.contains(idle.connection.address) && isSound(origin, idle);
                if (sound) {
                    return idle.connection;
                }
            } finally {
                if (!sound) {
                    idle.connection.close();
                }
            }
        }
        return null;
    }

    private boolean isSound(String origin, Idle idle) throws InterruptedException {
        if (idle.connection.requests() == 1) {
            NANOSECONDS.sleep(idle.since + PROBATION_NANOS - System.nanoTime());
        }
        HostConnection.State state = idle.connection.inspect();
        if (state == HostConnection.State.SURPLUS) {
            suspect(origin);
        }
        return state == HostConnection.State.QUIET && !isSuspect(origin);
    }

    /** Keeps the connection or closes it. {@code keepAlive} is the header of that name in its last reply. */
    synchronized void offer(String origin, HostConnection connection, @Nullable String keepAlive) {
        if (closed || count == MAX_IDLE || isSuspect(origin)) {
            connection.close();
            return;
        }
        byOrigin.computeIfAbsent(origin, _ -> new ArrayDeque<>())
                .push(new Idle(connection, System.nanoTime(), keepNanos(keepAlive)));
        count++;
        scheduleSweep();
    }

    /** Stops reusing the connections of an origin that has sent more than a reply. */
    synchronized void suspect(String origin) {
        suspectedAt.putLast(origin, System.nanoTime());
        if (suspectedAt.size() > MAX_SUSPECTS) {
            suspectedAt.pollFirstEntry();
        }
    }

    private synchronized boolean isSuspect(String origin) {
        Long since = suspectedAt.get(origin);
        return since != null && System.nanoTime() - since < SUSPICION_NANOS;
    }

    private static long keepNanos(@Nullable String keepAlive) {
        Matcher timeout = TIMEOUT.matcher(keepAlive == null ? "" : keepAlive);
        return timeout.find()
                ? Math.min(KEEP_NANOS, SECONDS.toNanos(Long.parseLong(timeout.group(1))) - KEEP_MARGIN_NANOS)
                : KEEP_NANOS;
    }

    /** The latest first, so that those that are not needed expire. */
    private synchronized @Nullable Idle poll(String origin) {
        Deque<Idle> idle = byOrigin.get(origin);
        if (idle == null) {
            return null;
        } else if (idle.size() == 1) {
            byOrigin.remove(origin);
        }
        count--;
        return idle.pop();
    }

    private void scheduleSweep() {
        if (!sweepDue && count > 0) {
            sweepDue = true;
            CompletableFuture.delayedExecutor(1, SECONDS, Thread::startVirtualThread)
                    .execute(this::sweep);
        }
    }

    private synchronized void sweep() {
        for (Deque<Idle> idle : byOrigin.values()) {
            while (!idle.isEmpty() && (closed || idle.getLast().hasExpired())) {
                idle.removeLast().connection.close();
                count--;
            }
        }
        byOrigin.values().removeIf(Deque::isEmpty);
        sweepDue = false;
        scheduleSweep();
    }

    @Override
    public synchronized void close() {
        closed = true;
        sweep();
    }
}
