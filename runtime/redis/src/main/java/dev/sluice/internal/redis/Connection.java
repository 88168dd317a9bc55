package dev.sluice.internal.redis;

import io.netty.channel.ConnectTimeoutException;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisConnection;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.security.GeneralSecurityException;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A way to Redis, for a thread of its own that sends commands and waits for the replies. Any thread may close it. */
final class Connection implements AutoCloseable {
    static final int CONNECT_MILLIS = 2000;

    /** A Redis that says nothing for this long is taken to be down. */
    private static final int REPLY_MILLIS = 5000;

    /** For commands that were sent together, Vert.x gives a line for each that failed. */
    private static final Pattern BATCH_ERROR = Pattern.compile("ERR \\[(\\d+)] (.*)");

    private final RedisAddress address;

    /** A client's connections are pooled, so closing the client is the one way to be sure that the sockets close. */
    private final Redis client;

    private @Nullable RedisConnection pinned;
    private volatile @Nullable CompletableFuture<?> awaited;
    private volatile boolean closed;

    /** It connects when it is first used. */
    Connection(Vertx vertx, RedisAddress address, RedisOptions route) {
        this.address = address;
        client = Redis.createClient(vertx, route);
    }

    /** Sends the commands together on one socket, which is the same one each time. A nil reply is a null. */
    @SuppressWarnings("NullAway") // Only the caller knows which of its commands can reply nil.
    List<Response> send(List<Request> requests) throws RedisFailure {
        if (pinned == null) {
            // The command that is under way fails too, and that is where it is handled.
            pinned = await(client.connect().map(opened -> opened.exceptionHandler(_ -> {})), CONNECT_MILLIS);
        }
        return requests.size() == 1
                ? await(pinned.send(requests.getFirst()).map(Collections::singletonList), REPLY_MILLIS)
                : await(pinned.batch(requests), REPLY_MILLIS);
    }

    /** For a command whose reply is never null. */
    Response ask(Request request) throws RedisFailure {
        return send(List.of(request)).getFirst();
    }

    /** Sends the command to wherever the Sentinels or the cluster now say that the primary is. */
    Response askAfresh(Request request, int millis) throws RedisFailure {
        return await(client.send(request).map(Objects::requireNonNull), millis);
    }

    private <T> T await(Future<T> sent, int millis) throws RedisFailure {
        CompletableFuture<T> result = sent.toCompletionStage().toCompletableFuture();
        awaited = result;
        try {
            if (closed) {
                result.cancel(false);
            }
            return result.get(millis, TimeUnit.MILLISECONDS);
        } catch (CancellationException e) {
            throw new RedisFailure(RedisFailure.Kind.CUT_OFF, "the primary has changed");
        } catch (ExecutionException e) {
            throw explain(Objects.requireNonNullElse(e.getCause(), e));
        } catch (TimeoutException e) {
            throw new RedisFailure(RedisFailure.Kind.SILENT, "it did not answer in " + millis / 1000 + " s");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new RedisFailure(RedisFailure.Kind.UNUSABLE, "the store is closed");
        } finally {
            awaited = null;
        }
    }

    private RedisFailure explain(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String message = address.withoutPassword(Objects.requireNonNullElse(root.getMessage(), root.toString()));
        Matcher ofBatch = BATCH_ERROR.matcher(message);
        if (root instanceof Response && ofBatch.lookingAt()) {
            // If it was a later command that failed, the first has run.
            return ofBatch.group(1).equals("0")
                    ? RedisFailure.ofReply(ofBatch.group(2))
                    : new RedisFailure(RedisFailure.Kind.CUT_OFF, ofBatch.group(2));
        } else if (root instanceof Response) {
            return RedisFailure.ofReply(message);
        } else if (root instanceof GeneralSecurityException) {
            return new RedisFailure(RedisFailure.Kind.UNUSABLE, message);
        }
        // For Sentinels and clusters, Vert.x gives a line for each host that it tried.
        Matcher signIn = Pattern.compile("(NOAUTH|WRONGPASS).*").matcher(message);
        return signIn.find()
                ? RedisFailure.ofReply(signIn.group())
                : new RedisFailure(
                        root instanceof ConnectTimeoutException ? RedisFailure.Kind.SILENT : RedisFailure.Kind.CUT_OFF,
                        message.strip().replaceAll("\\s+", " "));
    }

    boolean isClosed() {
        return closed;
    }

    /** Ends the wait that is under way too. */
    @Override
    public void close() {
        closed = true;
        CompletableFuture<?> result = awaited;
        if (result != null) {
            result.cancel(false);
        }
        var _ = client.close();
    }
}
