package dev.sluice.internal.redis;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.redis.client.ProtocolVersion;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisConnection;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** One socket to Redis, for a thread of its own that sends a command and waits for the reply. */
final class Connection implements AutoCloseable {
    private static final int CONNECT_MILLIS = 2000;

    /** A Redis that says nothing for this long is taken to be down. */
    private static final int REPLY_MILLIS = 5000;

    private final RedisAddress address;

    /** A client's connections are pooled, so closing the client is the one way to be sure that the socket closes. */
    private final Redis client;

    private final RedisConnection connection;

    Connection(Vertx vertx, RedisAddress address) throws RedisFailure {
        this.address = address;
        client = Redis.createClient(vertx, options(address));
        try {
            connection = await(client.connect(), CONNECT_MILLIS);
        } catch (RedisFailure e) {
            close();
            throw e;
        }
        // The command that is under way fails too, and that is where it is handled.
        connection.exceptionHandler(_ -> {});
    }

    private static RedisOptions options(RedisAddress address) {
        NetClientOptions net = new NetClientOptions()
                .setConnectTimeout(CONNECT_MILLIS)
                .setTcpNoDelay(true)
                .setSsl(address.tls())
                .setHostnameVerificationAlgorithm("HTTPS");
        Path authority = address.authority();
        if (authority != null) {
            net.setTrustOptions(new PemTrustOptions().addCertPath(authority.toString()));
        }
        return new RedisOptions()
                .setConnectionString(address.toString())
                .setUser(address.user())
                .setPassword(address.password())
                .setPreferredProtocolVersion(ProtocolVersion.RESP2)
                .setNetClientOptions(net);
    }

    @Nullable
    Response send(Request request) throws RedisFailure {
        return await(connection.send(request), REPLY_MILLIS);
    }

    /** For a command whose reply is never null. */
    Response ask(Request request) throws RedisFailure {
        return Objects.requireNonNull(send(request));
    }

    private <T extends @Nullable Object> T await(Future<T> result, int millis) throws RedisFailure {
        try {
            return result.toCompletionStage().toCompletableFuture().get(millis, TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            throw explain(Objects.requireNonNullElse(e.getCause(), e));
        } catch (TimeoutException e) {
            throw new RedisFailure(RedisFailure.Kind.UNUSABLE, "it did not answer in " + millis / 1000 + " s");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new RedisFailure(RedisFailure.Kind.UNUSABLE, "the store is closed");
        }
    }

    private RedisFailure explain(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String message = address.withoutPassword(Objects.requireNonNullElse(root.getMessage(), root.toString()));
        return root instanceof Response
                ? RedisFailure.ofReply(message)
                : new RedisFailure(RedisFailure.Kind.CUT_OFF, message);
    }

    @Override
    public void close() {
        var _ = client.close();
    }
}
