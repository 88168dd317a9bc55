package dev.sluice.internal.redis;

import dev.sluice.internal.store.StoreException;
import io.vertx.redis.client.Response;
import java.time.Duration;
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
    boolean clear() {
        String before = lastPulse();
        for (long start = System.nanoTime(); System.nanoTime() - start < LISTENING.toNanos(); ) {
            LockSupport.parkNanos(RedisLink.RETRY_NANOS);
            if (!lastPulse().equals(before)) {
                throw new StoreException("a server is using that Redis; stop every node first");
            }
        }
        return StoreException.await(link.maybe(Op.write("clear"), Optional::isPresent));
    }

    private String lastPulse() {
        return StoreException.await(link.call(Op.read("lastPulse"), Response::toString));
    }
}
