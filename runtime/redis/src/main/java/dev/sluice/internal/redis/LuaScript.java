package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.store.Timetokens;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The Lua script through which all reads and writes go, and the keys that it uses. */
final class LuaScript {
    /** The braces put every key in one slot of a Redis Cluster, as a script's keys must be. */
    private static final String PREFIX = "{sluice}:";

    private static final long LARGEST_EXACT_NUMBER = 1L << 53;

    static final String LOG = PREFIX + "order";
    static final String CHANGES = PREFIX + "changes";

    private static final String SOURCE = Stream.of(
                    "state",
                    "server",
                    "snapshot",
                    "log",
                    "reading",
                    "values",
                    "tables",
                    "queue",
                    "jobs",
                    "commits",
                    "contents",
                    "opening",
                    "batch")
            .map(LuaScript::resource)
            .collect(Collectors.joining("\n"));

    private static final String DIGEST = digestOf(SOURCE);

    /**
     * What a batch is run on.
     *
     * @param number 0 leaves no receipt
     * @param primary the one that the connection was opened on, or empty while it is being opened
     * @param replicas how many a write needs
     */
    record Terms(long number, String primary, int replicas) {}

    private final RedisNode node;
    private final List<byte[]> keys;

    LuaScript(RedisNode node) {
        this.node = node;
        // In the order that state.lua takes them.
        keys = Stream.of(
                        "state",
                        "receipt:" + node.id,
                        "order",
                        "records",
                        "index",
                        "expiries",
                        "gaps",
                        "gap-order",
                        "values",
                        "value-keys",
                        "value-expiries",
                        "reserved",
                        "counters",
                        "counter-keys",
                        "counter-expiries",
                        "rows",
                        "row-keys",
                        "changes",
                        "jobs",
                        "queue",
                        "lanes",
                        "dead",
                        "used-keys",
                        "used-key-order",
                        "preserved",
                        "preserved-order",
                        "log",
                        "large")
                .map(name -> (PREFIX + name).getBytes(UTF_8))
                .toList();
    }

    /** As a script with one of Sluice's keys, so that a cluster's client takes it to the node that has them. */
    static Request info(String section) {
        return Request.cmd(Command.EVAL, "return redis.call('INFO', ARGV[1])", 1, LOG, section);
    }

    /** While a connection is being opened the script goes whole, which also loads it. */
    Request batch(Terms terms, List<Op> ops) {
        Request request = terms.primary().isEmpty()
                ? Request.cmd(Command.EVAL).arg(SOURCE)
                : Request.cmd(Command.EVALSHA).arg(DIGEST);
        request.arg(keys.size());
        keys.forEach(request::arg);
        Instant time = node.clock.imposed();
        request.arg(node.id)
                .arg(terms.number())
                .arg(time == null ? "" : RedisRecords.timetoken(Timetokens.of(time)))
                .arg(terms.primary())
                .arg(terms.replicas())
                .arg(Math.min(node.maxBytes, LARGEST_EXACT_NUMBER));
        for (Op op : ops) {
            request.arg(op.name())
                    .arg(op.kind().name().substring(0, 1))
                    .arg(op.arguments().size());
            op.arguments().forEach(request::arg);
        }
        return request;
    }

    private static String digestOf(String source) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(source.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    private static String resource(String name) {
        try (InputStream in = Objects.requireNonNull(LuaScript.class.getResourceAsStream(name + ".lua"))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
