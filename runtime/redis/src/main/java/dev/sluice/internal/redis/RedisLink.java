package dev.sluice.internal.redis;

import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.store.StoreException;
import io.vertx.redis.client.Response;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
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
 * <p>If the connection is cut under a batch, it connects again once and sends the same batch, which Redis answers from
 * its receipt if it has run it. If that fails too, the link is down: every call fails at once until it has a connection
 * again, and the batch is never sent again.
 */
final class RedisLink implements AutoCloseable {
    static final long RETRY_NANOS = 200_000_000;

    private static final Logger LOG = LoggerFactory.getLogger(RedisLink.class);
    private static final int MAX_WAITING = 65_536;
    private static final int MAX_BATCH_BYTES = 4 << 20;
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

    /** Where the two streams stood when a connection was opened. */
    record Position(long timetoken, long change) {}

    private final RedisNode node;
    private final Role role;
    private final Runnable onReconnect;
    private final Position start;
    private final Loop loop;
    private final CompletableFuture<Void> finished = new CompletableFuture<>();

    // Guarded by this.
    private final Deque<Call<?>> waiting = new ArrayDeque<>();
    private boolean closed;

    private volatile boolean up = true;

    // Only the thread touches these, once it has started.
    private final List<Call<?>> batch = new ArrayList<>();
    private Session session;
    private String outage = "";
    private long lastBatch;
    private boolean refusing;

    private record Session(Connection connection, LuaScript script, boolean hadReceipt, Position position) {}

    /** {@code onReconnect} runs on the link's thread, for each connection after the first. */
    RedisLink(RedisNode node, Role role, Runnable onReconnect) throws RedisFailure {
        this.node = node;
        this.role = role;
        this.onReconnect = onReconnect;
        session = open(0);
        start = session.position();
        loop = new Loop("redis-" + role.name().toLowerCase(Locale.ROOT), this::serve).start();
    }

    Position start() {
        return start;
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
        Response replies;
        try {
            replies = send(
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
        for (int i = 0; i < batch.size(); i++) {
            batch.get(i).complete(replies.get(i));
        }
        batch.clear();
    }

    private Response send(long number, List<Op> ops) throws RedisFailure {
        try {
            return sendOnce(number, ops);
        } catch (RedisFailure failure) {
            boolean mayHaveRun = failure.kind() == RedisFailure.Kind.CUT_OFF;
            if (!mayHaveRun && failure.kind() != RedisFailure.Kind.FORGOTTEN) {
                throw failure;
            }
            try {
                reconnect(number - 1);
            } catch (RedisFailure again) {
                throw new RedisFailure(RedisFailure.Kind.UNUSABLE, String.valueOf(again.getMessage()));
            }
            if (mayHaveRun && role == Role.ORDERED && !session.hadReceipt()) {
                throw failure;
            }
            return sendOnce(number, ops);
        }
    }

    private Response sendOnce(long number, List<Op> ops) throws RedisFailure {
        return session.connection().ask(session.script().batch(number, node.clock.imposed(), ops));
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

    private void reconnect(long givenUp) throws RedisFailure {
        session.connection().close();
        session = open(givenUp);
        onReconnect.run();
    }

    private Session open(long givenUp) throws RedisFailure {
        Connection connection = node.connect();
        try {
            LuaScript script = LuaScript.load(connection, node.id);
            Op open = Op.of(
                    "open",
                    role == Role.ORDERED ? Long.toString(givenUp) : "",
                    RedisRecords.timetoken(node.lastTimetoken.get()),
                    node.lastJobId.get());
            Response reply = connection
                    .ask(script.batch(0, node.clock.imposed(), List.of(open)))
                    .get(0);
            return new Session(
                    connection,
                    script,
                    RedisRecords.number(reply.get(0)) == 1,
                    new Position(RedisRecords.timetoken(reply.get(1)), RedisRecords.timetoken(reply.get(2))));
        } catch (RedisFailure | RuntimeException | Error e) {
            connection.close();
            throw e;
        }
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
        session.connection().close();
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
