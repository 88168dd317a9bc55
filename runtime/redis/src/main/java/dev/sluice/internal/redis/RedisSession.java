package dev.sluice.internal.redis;

import io.vertx.redis.client.Command;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A connection that has been opened on the primary. The script refuses its batches on any other. */
final class RedisSession implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RedisSession.class);
    private static final int REPLICA_WAIT_MILLIS = 2000;

    /** A slow start is often this process's own doing, so it is tried for this long whatever the patience. */
    private static final Duration PATIENCE_WITH_SILENCE = Duration.ofSeconds(8);

    /**
     * What came of a batch.
     *
     * @param replies for its first calls, or for all
     * @param isRepeat whether it had run before, so that its reads have now been made after its writes
     * @param isReplicated whether its writes have reached the replicas that the address asks for
     */
    record Answer(Response replies, boolean isRepeat, boolean isReplicated) {}

    private enum StoredFormat {
        CURRENT,
        OLD,
        HALF_UPGRADED
    }

    private final RedisNode node;
    private final Connection connection;
    private final String primary;

    /** Whether Redis still had the node's receipt, and so can tell a batch that it has run. */
    final boolean hadReceipt;

    /** Where the streams of messages and of changes stood. */
    final long timetoken;

    final long change;

    private RedisSession(RedisNode node, Connection connection, OptionalLong givenUp) throws RedisFailure {
        this.node = node;
        this.connection = connection;
        Op open = Op.chore(
                "open",
                givenUp.isPresent() ? givenUp.getAsLong() : "",
                RedisRecords.timetoken(node.lastTimetoken.get()),
                RedisRecords.timetoken(node.lastMessage.get()),
                node.lastJobId.get());
        Response answer = connection.ask(node.script.batch(new LuaScript.Terms(0, "", 0), List.of(open)));
        Response reply = answer.get(0).get(0);
        primary = reply.get(0).toString();
        hadReceipt = RedisRecords.flag(reply.get(1));
        timetoken = RedisRecords.timetoken(reply.get(2));
        change = RedisRecords.timetoken(reply.get(3));
        if (RedisRecords.flag(reply.get(4))) {
            LOG.error("Redis has lost messages that were acknowledged or delivered; subscribers are told of a gap");
        }
        noteReplicas(answer);
        StoredFormat format = StoredFormat.values()[(int) RedisRecords.number(reply.get(5))];
        if (format == StoredFormat.HALF_UPGRADED || (format == StoredFormat.OLD && node.upgrades)) {
            upgrade();
        }
        node.attach(connection, primary);
    }

    /** @param givenUp for a link that numbers its batches: none up to this one may take effect any more */
    static RedisSession open(RedisNode node, OptionalLong givenUp) throws RedisFailure {
        RedisFailure first = null;
        for (RedisOptions route : node.locator.routes()) {
            Connection connection = node.connect(route);
            try {
                inspect(node, connection);
                return new RedisSession(node, connection, givenUp);
            } catch (RedisFailure failure) {
                connection.close();
                if (failure.isFromCluster() && node.locator.noteCluster()) {
                    return open(node, givenUp);
                }
                node.locator.failed(route);
                first = first == null ? failure : first;
            } catch (RuntimeException | Error e) {
                connection.close();
                throw e;
            }
        }
        throw Objects.requireNonNull(first);
    }

    /** For the start: keeps trying while Redis may yet come. */
    static RedisSession await(RedisNode node, OptionalLong givenUp, Duration patience) throws RedisFailure {
        // From the first failure: on a starved machine, loading the client can take as long as all the patience.
        Long start = null;
        for (String said = ""; ; LockSupport.parkNanos(RedisLink.RETRY_NANOS)) {
            try {
                return open(node, givenUp);
            } catch (RedisFailure failure) {
                start = start == null ? System.nanoTime() : start;
                Duration allowed = switch (failure.kind()) {
                    case REFUSED, UNUSABLE -> Duration.ZERO;
                    case SILENT -> patience.plus(PATIENCE_WITH_SILENCE);
                    case CUT_OFF, FORGOTTEN, MISDIRECTED -> patience;
                };
                if (System.nanoTime() - start >= allowed.toNanos()) {
                    throw failure;
                } else if (!said.equals(failure.getMessage())) {
                    said = String.valueOf(failure.getMessage());
                    LOG.warn("Waiting for Redis at {}: {}", node.address, said);
                }
            }
        }
    }

    private static void inspect(RedisNode node, Connection connection) throws RedisFailure {
        Inspection inspection = Inspection.of(connection);
        node.inspection = inspection;
        if (inspection.isCluster()) {
            node.locator.noteCluster();
            node.locator.learnNodes(connection);
        }
    }

    private void upgrade() throws RedisFailure {
        LOG.info("Upgrading the format of the data in Redis; nodes of earlier releases stop serving");
        while (run(0, List.of(Op.chore("upgrade"))).replies().get(0) == null) {
            // Each step is atomic, and whoever comes next goes on from it.
        }
    }

    /** A batch numbered 0 leaves no receipt. */
    Answer run(long number, List<Op> ops) throws RedisFailure {
        int needed = node.address.replicas();
        // While replicas are missing, no write is tried, so that reads do not wait behind it.
        boolean waits = needed > 0 && !node.lacksReplicas && ops.stream().anyMatch(op -> op.kind() == Op.Kind.WRITE);
        Request batch = node.script.batch(
                new LuaScript.Terms(number, primary, waits || needed == 0 ? needed : Integer.MAX_VALUE), ops);
        List<Response> results = connection.send(
                waits ? List.of(batch, Request.cmd(Command.WAIT, needed, REPLICA_WAIT_MILLIS)) : List.of(batch));
        Response answer = results.getFirst();
        long reached = RedisRecords.timetoken(answer.get(1));
        node.lastTimetoken.accumulateAndGet(reached, Math::max);
        noteReplicas(answer);
        boolean isReplicated = waits ? RedisRecords.number(results.getLast()) >= needed : needed == 0;
        if (waits && isReplicated && !node.lacksReplicas) {
            node.replicatedUpTo.accumulateAndGet(reached, Math::max);
        }
        return new Answer(answer.get(0), RedisRecords.flag(answer.get(3)), isReplicated);
    }

    /** Runs a read once {@code blocking} has ended, in one round trip. */
    Response runAfter(Request blocking, Op read) throws RedisFailure {
        Response answer = connection
                .send(List.of(blocking, node.script.batch(new LuaScript.Terms(0, primary, 0), List.of(read))))
                .getLast();
        node.lastTimetoken.accumulateAndGet(RedisRecords.timetoken(answer.get(1)), Math::max);
        return answer.get(0).get(0);
    }

    private void noteReplicas(Response answer) {
        node.lacksReplicas = RedisRecords.number(answer.get(2)) < node.address.replicas();
    }

    /** Whether the node has not moved to another primary since this was opened. */
    boolean isCurrent() {
        return !connection.isClosed();
    }

    @Override
    public void close() {
        connection.close();
    }
}
