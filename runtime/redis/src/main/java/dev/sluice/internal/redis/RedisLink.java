package dev.sluice.internal.redis;

import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoreFullException;
import io.vertx.redis.client.Response;
import io.vertx.redis.client.ResponseType;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A connection and the one thread that uses it.
 *
 * <p>The thread takes all the calls that are waiting, has Redis run them in order as one script, and completes their
 * results. So a lone call goes at once, and under load the batches grow by themselves.
 *
 * <p>If the connection is cut under a batch, or the primary changes, it connects again and sends the same batch, which Redis
 * answers from its receipt if it has run it. If that fails too, the link is down: every call fails at once until it has a connection
 * again, and the batch is never sent again.
 */
final class RedisLink implements AutoCloseable {
    static final long RETRY_NANOS = 200_000_000;

    private static final Logger LOG = LoggerFactory.getLogger(RedisLink.class);
    private static final int MAX_ATTEMPTS = 3;
    private static final Set<RedisFailure.Kind> MENDED_BY_RECONNECTING =
            Set.of(RedisFailure.Kind.CUT_OFF, RedisFailure.Kind.FORGOTTEN, RedisFailure.Kind.MISDIRECTED);
    private static final int MAX_WAITING = 65_536;
    private static final int MAX_BATCH_BYTES = 4 << 20;
    /** How long calls wait for a failover that is under way, in which no Redis says that it is the primary. */
    private static final long FAILOVER_NANOS = 3_000_000_000L;

    private static final String UNREACHABLE = "Redis cannot be reached";

    enum Role {
        /** For calls that must take effect once and in order. */
        ORDERED(512),
        /** For calls that can safely be repeated, and whose replies may be large. */
        BULK(16);

        private final int maxBatch;

        Role(int maxBatch) {
            this.maxBatch = maxBatch;
        }
    }

    private final RedisNode node;
    private final Role role;
    private final Runnable onReconnect;

    private final Loop loop;
    private final CompletableFuture<Void> finished = new CompletableFuture<>();

    // Guarded by this.
    private final Deque<Call<?>> waiting = new ArrayDeque<>();
    private boolean closed;

    private volatile boolean up = true;

    // Only the thread touches these, once it has started.
    private final List<Call<?>> batch = new ArrayList<>();
    private RedisSession session;
    private String outage = "";
    private long lastBatch;
    private boolean refusing;

    /** {@code onReconnect} runs on the link's thread, for each connection after the first. */
    RedisLink(RedisNode node, Role role, Duration patience, Runnable onReconnect) throws RedisFailure {
        this.node = node;
        this.role = role;
        this.onReconnect = onReconnect;
        session = RedisSession.await(node, givenUp(0), patience);
        loop = new Loop("redis-" + role.name().toLowerCase(Locale.ROOT), this::serve).start();
    }

    boolean isUp() {
        return up;
    }

    /** For an op that always gives a reply. {@code reader} runs on the link's thread, in the order of the calls. */
    <T> CompletableFuture<T> call(Op op, Function<Response, T> reader) {
        return maybe(op, reply -> reader.apply(reply.orElseThrow()));
    }

    CompletableFuture<Void> run(Op op) {
        return maybe(op, Optional::isPresent).thenAccept(_ -> {});
    }

    /** For an op that gives nothing until it has finished, and is to be called until then. */
    <T> CompletableFuture<T> repeat(Op op, Function<Response, T> reader) {
        CompletableFuture<T> result = new CompletableFuture<>();
        repeat(op, reader, result);
        return result;
    }

    private <T> void repeat(Op op, Function<Response, T> reader, CompletableFuture<T> result) {
        var _ = maybe(op, reply -> reply.map(reader)).whenComplete((value, failure) -> {
            if (failure != null) {
                result.completeExceptionally(failure);
            } else {
                value.ifPresentOrElse(result::complete, () -> repeat(op, reader, result));
            }
        });
    }

    synchronized <T> CompletableFuture<T> maybe(Op op, Function<Optional<Response>, T> reader) {
        if (closed || !up || waiting.size() >= MAX_WAITING) {
            return CompletableFuture.failedFuture(new StoreException(
                    closed ? "the store is closed" : up ? "the store has too much work waiting" : UNREACHABLE));
        }
        Call<T> call = new Call<>(op, reader, new CompletableFuture<>());
        waiting.add(call);
        notifyAll();
        return call.result();
    }

    private long serve() {
        if (!batch.isEmpty()) {
            // An Error cut the last round short.
            fail("the store failed");
        }
        if (!up && !isClosed()) {
            return comeBack() ? 0 : RETRY_NANOS;
        }
        try {
            take();
        } catch (InterruptedException e) {
            return 0;
        }
        if (batch.isEmpty()) {
            finished.complete(null);
            return Long.MAX_VALUE;
        }
        exchange();
        return 0;
    }

    /** Leaves the batch empty once the link is closed and has nothing left to do. */
    private synchronized void take() throws InterruptedException {
        while (waiting.isEmpty() && !closed) {
            wait();
        }
        for (long bytes = 0; !waiting.isEmpty() && batch.size() < role.maxBatch && bytes < MAX_BATCH_BYTES; ) {
            // In this order, a call is not lost if there is no memory to add it.
            batch.add(waiting.element());
            bytes += waiting.remove().op().bytes();
        }
    }

    private void exchange() {
        RedisSession.Answer answer;
        try {
            answer = send(
                    role == Role.ORDERED ? ++lastBatch : 0,
                    batch.stream().map(Call::op).toList());
        } catch (RedisFailure failure) {
            if (failure.kind() == RedisFailure.Kind.REFUSED) {
                refuse(failure);
            } else {
                outage = String.valueOf(failure.getMessage());
                log("Lost Redis at " + node.address + ": " + outage);
                goDown();
            }
            return;
        }
        refusing = false;
        putBack(batch.subList(answer.replies().size(), batch.size()));
        for (int i = 0; i < batch.size(); i++) {
            Response reply = answer.replies().get(i);
            StoreException refusal = refusal(i, reply, answer);
            if (refusal == null) {
                batch.get(i).complete(reply);
            } else {
                batch.get(i).result().completeExceptionally(refusal);
            }
        }
        batch.clear();
    }

    /** The script stopped before these, since its replies were large. */
    private synchronized void putBack(List<Call<?>> calls) {
        calls.reversed().forEach(waiting::addFirst);
        calls.clear();
    }

    /** Why one call of the batch has no result, if it has none. The script gives such reasons as simple strings. */
    private @Nullable StoreException refusal(int index, @Nullable Response reply, RedisSession.Answer answer) {
        Op op = batch.get(index).op();
        String[] said = reply != null && reply.type() == ResponseType.SIMPLE
                ? reply.toString().split(" ")
                : new String[] {""};
        if (said[0].equals("FULL")) {
            node.space = new Space(Long.parseLong(said[1]), Long.parseLong(said[2]));
            return new StoreFullException(node.space);
        }
        String reason = null;
        if (said[0].equals("NOREPLICA")) {
            reason = "Redis has fewer replicas than the " + node.address.replicas() + " that a write needs";
        } else if (op.kind() == Op.Kind.WRITE && !answer.isReplicated()) {
            reason = "no replica of Redis confirmed the write in time, so it may or may not last";
        } else if (said[0].equals("STALE")
                || (answer.isRepeat() && op.kind() == Op.Kind.READ && isOverwritten(index))) {
            reason = "the connection to Redis was cut under this read";
        }
        if (reason == null) {
            return null;
        }
        node.failures.incrementAndGet();
        return new StoreException(reason);
    }

    private boolean isOverwritten(int read) {
        return batch.subList(read + 1, batch.size()).stream()
                .anyMatch(later -> batch.get(read).op().isChangedBy(later.op()));
    }

    private RedisSession.Answer send(long number, List<Op> ops) throws RedisFailure {
        boolean mayHaveRun = false;
        for (int attempt = 1; ; attempt++) {
            try {
                return session.run(number, ops);
            } catch (RedisFailure failure) {
                mayHaveRun |= failure.kind() == RedisFailure.Kind.CUT_OFF;
                if (attempt == MAX_ATTEMPTS || !MENDED_BY_RECONNECTING.contains(failure.kind())) {
                    throw failure;
                }
                findPrimary(number - 1);
                if (mayHaveRun && role == Role.ORDERED && !session.hadReceipt) {
                    throw failure;
                }
            }
        }
    }

    private void findPrimary(long lastGivenUp) throws RedisFailure {
        for (long start = System.nanoTime(); ; LockSupport.parkNanos(RETRY_NANOS / 4)) {
            try {
                reconnect(lastGivenUp);
                return;
            } catch (RedisFailure failure) {
                if (failure.kind() != RedisFailure.Kind.MISDIRECTED
                        || System.nanoTime() - start > FAILOVER_NANOS
                        || isClosed()) {
                    throw new RedisFailure(RedisFailure.Kind.UNUSABLE, String.valueOf(failure.getMessage()));
                }
            }
        }
    }

    private void refuse(RedisFailure failure) {
        String reason = "Redis refused: " + failure.getMessage();
        if (!refusing) {
            LOG.error(reason);
        }
        refusing = true;
        fail(reason);
    }

    private void goDown() {
        synchronized (this) {
            node.failures.incrementAndGet();
            batch.addAll(waiting);
            waiting.clear();
            up = false;
        }
        fail(UNREACHABLE);
    }

    private void fail(String reason) {
        node.failures.incrementAndGet();
        StoreException failure = new StoreException(reason);
        batch.forEach(call -> call.result().completeExceptionally(failure));
        batch.clear();
    }

    private boolean comeBack() {
        try {
            reconnect(lastBatch);
        } catch (RedisFailure failure) {
            String reason = String.valueOf(failure.getMessage());
            if (!reason.equals(outage)) {
                log("Still without Redis: " + reason);
            }
            outage = reason;
            return false;
        }
        up = true;
        if (role == Role.ORDERED) {
            LOG.info("Redis is back");
        }
        return true;
    }

    /** Only one of the two links logs, since both would report the same outage. */
    private void log(String problem) {
        if (role == Role.ORDERED) {
            LOG.error(problem);
        }
    }

    private void reconnect(long lastGivenUp) throws RedisFailure {
        session.close();
        session = RedisSession.open(node, givenUp(lastGivenUp));
        onReconnect.run();
    }

    private OptionalLong givenUp(long number) {
        return role == Role.ORDERED ? OptionalLong.of(number) : OptionalLong.empty();
    }

    private synchronized boolean isClosed() {
        return closed;
    }

    /** Finishes the calls that were accepted. */
    @Override
    public void close() {
        synchronized (this) {
            closed = true;
            notifyAll();
        }
        finished.join();
        loop.close();
        session.close();
    }

    private record Call<T>(Op op, Function<Optional<Response>, T> reader, CompletableFuture<T> result) {
        void complete(@Nullable Response reply) {
            T value;
            try {
                value = reader.apply(Optional.ofNullable(reply));
            } catch (RuntimeException e) {
                result.completeExceptionally(e);
                return;
            }
            result.complete(value);
        }
    }
}
