package dev.sluice.internal.outbound;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.OutboundHttp.Request;
import dev.sluice.api.port.OutboundHttp.Response;
import dev.sluice.internal.concurrent.Threads;
import dev.sluice.internal.manifest.AllowList;
import dev.sluice.internal.pipeline.Network;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.net.TrustOptions;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;

/**
 * The real network. It has a Vert.x of its own, started by the first request: a command whose functions never call out
 * does not pay for one, and TLS handshakes never hold up the server's event loops.
 */
public final class VertxNetwork implements Network, AutoCloseable {
    private static final int MAX_CALLS = 4096;
    private static final int CONNECTIONS_PER_HOST = 128;
    private static final int RESOLVER_THREADS = 16;

    /** Short enough to leave time for a host's next address. */
    private static final int CONNECT_TIMEOUT_MILLIS = 4000;

    /** Under the 5 s after which many servers close an idle connection, so that a request does not race with that. */
    private static final int KEEP_ALIVE_SECONDS = 4;

    private final Resolver resolver;
    private final @Nullable TrustOptions trust;
    private final Semaphore calls = new Semaphore(MAX_CALLS);

    private final Threads resolverThreads = new Threads("resolver");

    /** The system's resolver blocks in native code, which would pin a virtual thread. */
    private final ThreadPoolExecutor lookUps = new ThreadPoolExecutor(
            RESOLVER_THREADS, RESOLVER_THREADS, 30, SECONDS, new ArrayBlockingQueue<>(MAX_CALLS), resolverThreads);

    // Guarded by this.
    private @Nullable Vertx vertx;
    private @Nullable HttpClient client;
    private boolean closed;

    public VertxNetwork() {
        this(Resolver.SYSTEM, null);
    }

    /** {@code trust} takes the place of the JVM's trusted certificates. */
    VertxNetwork(Resolver resolver, @Nullable TrustOptions trust) {
        this.resolver = resolver;
        this.trust = trust;
        lookUps.allowCoreThreadTimeOut(true);
    }

    @Override
    public CompletableFuture<Response> send(Request request, Terms terms) {
        if (!calls.tryAcquire()) {
            return CompletableFuture.failedFuture(
                    new ModuleException("the server has " + MAX_CALLS + " requests under way already"));
        }
        CompletableFuture<Response> result = new CompletableFuture<>();
        Thread.ofVirtual().name("outbound").start(() -> {
            try {
                result.complete(exchange(request, terms.allowed(), result));
            } catch (RuntimeException | Error e) {
                result.completeExceptionally(e);
            } finally {
                calls.release();
            }
        });
        return result;
    }

    private Response exchange(Request request, AllowList allowed, CompletableFuture<Response> result) {
        Hop first = Hop.first(request);
        HttpCall exchange = new HttpCall(client(), this::lookUp, allowed);
        // The clock starts only now, so that the first request does not pay for starting Vert.x.
        long millis = request.timeout().toMillis();
        Thread thread = Thread.currentThread();
        CompletableFuture<Boolean> stop =
                new CompletableFuture<Boolean>().completeOnTimeout(true, millis, MILLISECONDS);
        var _ = stop.thenAccept(early -> {
            if (early) {
                thread.interrupt();
            }
        });
        var _ = result.whenComplete((_, _) -> stop.complete(result.isCancelled()));
        try {
            return exchange.run(first, request.followRedirects());
        } catch (InterruptedException e) {
            throw new ModuleException(
                    "TimeoutError",
                    first.url().hostAndPort() + " did not answer within the timeout of " + millis + " ms");
        }
    }

    private Future<List<InetAddress>> lookUp(String name) {
        try {
            return lookUps.submit(() -> resolver.resolve(name));
        } catch (RejectedExecutionException e) {
            throw new ModuleException("too many host names are waiting to be looked up");
        }
    }

    private synchronized HttpClient client() {
        if (closed) {
            throw new ModuleException("the server is stopping");
        } else if (client == null) {
            vertx = Vertx.vertx(new VertxOptions()
                    .setEventLoopPoolSize(Runtime.getRuntime().availableProcessors())
                    .setUseDaemonThread(true)
                    .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
            HttpClientOptions options = new HttpClientOptions()
                    .setConnectTimeout(CONNECT_TIMEOUT_MILLIS)
                    .setKeepAliveTimeout(KEEP_ALIVE_SECONDS)
                    .setMaxHeaderSize(64 * 1024);
            if (trust != null) {
                options.setTrustOptions(trust);
            }
            client = vertx.createHttpClient(
                    options,
                    new PoolOptions().setHttp1MaxSize(CONNECTIONS_PER_HOST).setMaxWaitQueueSize(MAX_CALLS));
        }
        return client;
    }

    @Override
    public synchronized void close() {
        closed = true;
        lookUps.shutdown();
        if (vertx != null) {
            vertx.close().await();
        }
        resolverThreads.awaitEnd();
    }
}
