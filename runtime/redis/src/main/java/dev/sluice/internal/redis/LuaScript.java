package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.store.Timetokens;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The Lua script through which all reads and writes go, and the keys that it uses. */
final class LuaScript {
    /** The braces put every key in one slot of a Redis Cluster, as a script's keys must be. */
    private static final String PREFIX = "{sluice}:";

    static final String LOG = PREFIX + "log";
    static final String CHANGES = PREFIX + "changes";

    private static final String SOURCE = Stream.of(
                    "state", "log", "reading", "values", "tables", "jobs", "contents", "batch")
            .map(LuaScript::resource)
            .collect(Collectors.joining("\n"));

    private final String node;
    private final String digest;
    private final List<String> keys;

    private LuaScript(String node, String digest) {
        this.node = node;
        this.digest = digest;
        // In the order that state.lua takes them.
        keys = Stream.of(
                        "state",
                        "receipt:" + node,
                        "log",
                        "large",
                        "index",
                        "expiries",
                        "gaps",
                        "gap-order",
                        "values",
                        "value-keys",
                        "value-expiries",
                        "counters",
                        "counter-keys",
                        "rows",
                        "row-keys",
                        "changes",
                        "jobs",
                        "queue",
                        "dead")
                .map(PREFIX::concat)
                .toList();
    }

    static LuaScript load(Connection connection, String node) throws RedisFailure {
        return new LuaScript(
                node,
                connection.ask(Request.cmd(Command.SCRIPT, "LOAD", SOURCE)).toString());
    }

    /** A batch numbered 0 leaves no receipt. With no {@code time}, Redis goes by its own clock. */
    Request batch(long number, @Nullable Instant time, List<Op> ops) {
        Request request = Request.cmd(Command.EVALSHA).arg(digest).arg(keys.size());
        keys.forEach(request::arg);
        request.arg(node).arg(number).arg(time == null ? "" : RedisRecords.timetoken(Timetokens.of(time)));
        for (Op op : ops) {
            request.arg(op.name()).arg(op.arguments().size());
            op.arguments().forEach(request::arg);
        }
        return request;
    }

    private static String resource(String name) {
        try (InputStream in = Objects.requireNonNull(LuaScript.class.getResourceAsStream(name + ".lua"))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
