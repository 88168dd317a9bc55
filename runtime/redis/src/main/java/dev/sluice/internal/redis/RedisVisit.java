package dev.sluice.internal.redis;

import dev.sluice.internal.store.StoreException;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/** A command's use of Redis. Unlike a node, it sweeps nothing and leaves the format as it is. */
record RedisVisit(RedisLink link) {
    /** Longer than a node's pause between two pulses. */
    private static final Duration LISTENING = Duration.ofMillis(2500);

    static <T> T with(RedisAddress address, Function<RedisVisit, T> work) {
        try (RedisNode node = new RedisNode(address, new SharedClock(null), Long.MAX_VALUE, false);
                RedisLink link = new RedisLink(node, RedisLink.Role.BULK, Duration.ZERO, () -> {})) {
            return work.apply(new RedisVisit(link));
        } catch (RedisFailure e) {
            throw RedisNode.cannotUse(address, e.getMessage());
        }
    }

    /** Says whether there was any data. */
    boolean clear(long bytesToCome) {
        String before = lastPulse();
        for (long start = System.nanoTime(); System.nanoTime() - start < LISTENING.toNanos(); ) {
            LockSupport.parkNanos(RedisLink.RETRY_NANOS);
            if (!lastPulse().equals(before)) {
                throw new StoreException("a server is using that Redis; stop every node first");
            }
        }
        long room = StoreException.await(link.call(Op.read("roomIfCleared"), RedisRecords::number));
        if (bytesToCome > room) {
            throw new StoreException(String.format(
                    Locale.ROOT,
                    "the backup needs about %.1f MB and Redis has room for %.1f MB, so nothing was deleted; raise its maxmemory",
                    bytesToCome / 1e6,
                    Math.max(0, room) / 1e6));
        }
        return StoreException.await(link.maybe(Op.write("clear"), Optional::isPresent));
    }

    private String lastPulse() {
        return StoreException.await(link.call(Op.read("lastPulse"), Response::toString));
    }
}
