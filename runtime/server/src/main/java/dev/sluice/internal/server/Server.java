package dev.sluice.internal.server;

import dev.sluice.FunctionRequest;
import dev.sluice.FunctionResponse;
import dev.sluice.Message;
import dev.sluice.MessageListener;
import dev.sluice.Sluice;
import dev.sluice.Subscription;
import dev.sluice.api.Json;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.concurrent.Resources;
import dev.sluice.internal.concurrent.Threads;
import dev.sluice.internal.deploy.Deployer;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.secrets.Vault;
import io.netty.util.concurrent.GlobalEventExecutor;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A running {@link Sluice}: its parts, and the order in which they start and stop. */
public final class Server implements Sluice {
    /** Twice the default timeout of an invocation, and less than orchestrators wait before they kill. */
    private static final Duration MAX_DRAIN = Duration.ofSeconds(20);

    private final Resources resources = new Resources();
    private final CoreParts core;
    private final HttpParts http;
    private final LocalClient client;
    private final @Nullable DebuggerPort debugger;
    private boolean stopped; // Guarded by this.

    private Server(ServerBuilder settings) throws IOException {
        try {
            core = new CoreParts(settings, resources);
            debugger = settings.inspector == null
                    ? null
                    : resources.add(new DebuggerPort(settings.inspector, settings.debuggerPort));
            client = resources.add(
                    new LocalClient(core.sessions.open(core.access.trusted(), Sender.LOCAL), core.pipeline.requests()));
            resources.onClose(core.sessions);
            http = new HttpParts(core, settings);
            if (settings.host != null) {
                http.listen(settings.host, settings.port, settings.tls, resources);
            }
            core.startBackgroundWork(resources);
        } catch (IOException | RuntimeException | Error e) {
            resources.close();
            awaitNettysLastThread();
            throw e;
        }
    }

    static Server start(ServerBuilder settings) throws IOException {
        try {
            return onPlainThread("start", () -> new Server(settings));
        } catch (CompletionException e) {
            switch (e.getCause()) {
                case IOException cause -> throw cause;
                case RuntimeException cause -> throw cause;
                case Error cause -> throw cause;
                case null, default -> throw e;
            }
        }
    }

    /** The caller's thread may be Vert.x's, where Vert.x refuses to be waited for, or may be interrupted halfway. */
    private static <T> T onPlainThread(String name, Callable<T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        Threads threads = new Threads(name);
        threads.start(() -> {
            try {
                result.complete(work.call());
            } catch (Exception | Error e) {
                result.completeExceptionally(e);
            }
        });
        try {
            return result.join();
        } finally {
            threads.awaitEnd();
        }
    }

    @Override
    public CompletableFuture<Message> publish(String channel, Json message) {
        return publish(channel, message, Publisher.Options.NONE);
    }

    @Override
    public CompletableFuture<Message> publish(String channel, Json message, Publisher.Options options) {
        return client.publish(channel, message, options);
    }

    @Override
    public Subscription subscribe(String channels, MessageListener listener) {
        return client.subscribe(channels, OptionalLong.empty(), listener);
    }

    @Override
    public Subscription subscribe(String channels, long after, MessageListener listener) {
        return client.subscribe(channels, OptionalLong.of(after), listener);
    }

    @Override
    public CompletableFuture<FunctionResponse> request(FunctionRequest request) {
        return client.request(request);
    }

    @Override
    public Router router(Vertx vertx) {
        return http.mountedRouter(vertx);
    }

    @Override
    public URI url() {
        return URI.create(http.url()
                .orElseThrow(() -> new IllegalStateException("this Sluice has no port; give its builder listen()")));
    }

    @Override
    public String adminToken() {
        return core.adminToken.reveal();
    }

    /** Unlike {@link #url}, it also works for a host name that {@link URI} cannot read. */
    public int port() {
        return http.port();
    }

    public Deployer deployer() {
        return core.deployer;
    }

    /** The WebSocket that a debugger attaches to, if there is one. */
    public Optional<String> debuggerUrl() {
        return Optional.ofNullable(debugger).map(DebuggerPort::url);
    }

    public Vault vault() {
        return core.vault;
    }

    /** What its functions run on. */
    public String engine() {
        return core.sandboxes.description();
    }

    /** Every part of the HTTP API, for checking it against its description. */
    public List<Routes> routes() {
        return http.routes(true);
    }

    /** Refuses new work, and waits for what is under way. */
    public synchronized void drain() {
        if (!stopped) {
            http.refuseRequests();
            client.refuseCalls();
            if (debugger != null) {
                debugger.close();
            }
            long deadline = System.nanoTime() + MAX_DRAIN.toNanos();
            core.drain(deadline);
            client.finishSubscriptions(core.backend.messages(), deadline);
            http.finishReplies();
        }
    }

    /** Closes every part, and waits for no function. */
    public synchronized void stop() {
        stopped = true;
        http.refuseRequests();
        resources.close();
    }

    @Override
    public void close() {
        client.closeCallersOwnSubscription();
        onPlainThread("stop", () -> {
            try {
                drain();
            } finally {
                stop();
            }
            awaitNettysLastThread();
            return this;
        });
        client.awaitCallbacks();
    }

    /** Closing a Vert.x wakes a thread that Netty shares among all its users. It ends once it has been idle for a second. */
    private static void awaitNettysLastThread() {
        try {
            var _ = GlobalEventExecutor.INSTANCE.awaitInactivity(2, TimeUnit.SECONDS);
        } catch (IllegalStateException neverStarted) {
            // There was no port, no Redis and no outbound call.
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public String toString() {
        return "Sluice[" + engine() + http.url().map(url -> "; " + url).orElse("") + "]";
    }
}
