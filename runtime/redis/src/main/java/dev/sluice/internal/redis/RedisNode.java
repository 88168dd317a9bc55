package dev.sluice.internal.redis;

import io.vertx.core.Vertx;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;

/** This process as Redis knows it, and what it must remember from one connection to the next. */
final class RedisNode {
    final Vertx vertx;
    final RedisAddress address;
    final String id = UUID.randomUUID().toString();
    final SharedClock clock;

    /** The highest that this node has seen. Should Redis lose data, it is told not to give them out again. */
    final AtomicLong lastTimetoken = new AtomicLong();

    final AtomicLong lastJobId = new AtomicLong();

    /** How many times calls have failed for want of Redis. */
    final AtomicLong failures = new AtomicLong();

    RedisNode(Vertx vertx, RedisAddress address, SharedClock clock) {
        this.vertx = vertx;
        this.address = address;
        this.clock = clock;
    }

    Connection connect() throws RedisFailure {
        return new Connection(vertx, address);
    }
}
