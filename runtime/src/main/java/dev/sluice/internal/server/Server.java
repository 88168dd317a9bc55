package dev.sluice.internal.server;

import dev.sluice.cli.common.TokenNotes;
import dev.sluice.cli.remote.AdminClient;
import dev.sluice.cli.serve.ServerOptions;
import dev.sluice.internal.access.Access;
import dev.sluice.internal.access.KeySet;
import dev.sluice.internal.channels.Groups;
import dev.sluice.internal.channels.Hub;
import dev.sluice.internal.channels.Presence;
import dev.sluice.internal.deploy.Deployer;
import dev.sluice.internal.http.Admission;
import dev.sluice.internal.http.ChannelRoutes;
import dev.sluice.internal.http.FunctionRoutes;
import dev.sluice.internal.http.HealthRoutes;
import dev.sluice.internal.http.OriginGuard;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.http.WebServer;
import dev.sluice.internal.http.admin.AdminGuard;
import dev.sluice.internal.http.admin.BackupRoute;
import dev.sluice.internal.http.admin.DeadLetterRoutes;
import dev.sluice.internal.http.admin.SecretRoutes;
import dev.sluice.internal.http.admin.TokenRoutes;
import dev.sluice.internal.http.pubnub.PubnubRoutes;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.outbound.VertxNetwork;
import dev.sluice.internal.pipeline.AfterWork;
import dev.sluice.internal.pipeline.Intervals;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Services;
import dev.sluice.internal.sandbox.Keys;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.sandbox.SupervisedSandboxes;
import dev.sluice.internal.secrets.AdminToken;
import dev.sluice.internal.secrets.Vault;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.memory.MemoryTable;
import dev.sluice.internal.store.transfer.Transfer;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A running server: every part, wired together. */
public final class Server implements AutoCloseable {
    /** Twice the default timeout of an invocation, and less than orchestrators wait before they kill. */
    private static final Duration MAX_DRAIN = Duration.ofSeconds(20);

    /** In the order they must be closed. */
    private final Deque<Runnable> closers = new ArrayDeque<>();

    private @Nullable Deployer deployer;
    private String consoleUrl = "";
    private String url = "";
    private List<Routes> api = List.of();
    private Runnable drainer = () -> {};

    private Server() {}

    /** Returns once it is listening. {@code sandboxes} remain the caller's to close. */
    public static Server start(
            ServerOptions options, Bundle folder, Sandboxes sandboxes, InstantSource clock, Observer observer)
            throws IOException {
        Server server = new Server();
        try {
            server.wire(options, folder, sandboxes, clock, observer);
            return server;
        } catch (IOException | RuntimeException e) {
            server.close();
            throw e;
        }
    }

    private void wire(
            ServerOptions options, Bundle folder, Sandboxes sandboxes, InstantSource ownClock, Observer observer)
            throws IOException {
        Backend backend = options.backend.open(options.dataFolder(), options.durability, ownClock);
        closers.push(backend::close);
        Transfer.requireNoUnfinishedImport(backend);
        InstantSource clock = backend.clock();
        Hub hub = new Hub(backend.messages());

        Vertx vertx = Vertx.vertx(new VertxOptions()
                .setPreferNativeTransport(true)
                .setEventLoopPoolSize(WebServer.EVENT_LOOPS)
                .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
        closers.push(() -> vertx.close().await());

        Presence presence = Presence.load(backend.table(Presence.TABLE), clock);
        Groups groups = new Groups(backend.table(Groups.TABLE));
        VertxNetwork network = new VertxNetwork();
        closers.push(network::close);
        Vault vault = new Vault(options.environment(), backend, options.dataFolder());
        AdminToken adminToken = backend.isShared()
                ? AdminToken.obtain(options.environment(), backend.table(AdminToken.TABLE))
                : AdminToken.obtain(options.environment(), options.dataFolder());
        KeySet keySet = options.access.keys();
        Keys keys = new Keys(keySet.publish(), keySet.subscribe());
        Access access = new Access(keySet, adminToken::matches, backend.table(Access.TABLE), clock);
        Services services =
                new Services(backend.messages(), backend.keyValue(), vault, network, clock, presence, groups, access);
        Sandboxes supervised = new SupervisedSandboxes(sandboxes, clock);
        closers.push(supervised::close);
        Operations operations = new Operations(backend, clock, observer);
        Pipeline pipeline = new Pipeline(supervised, services, keys, operations.observer());
        vault.watchValues(pipeline.mask()::add);

        deployer = new Deployer(pipeline, backend.table(Deployer.TABLE), clock);
        closers.push(deployer::close);
        deployer.start(folder, options.source);
        AfterWork afterWork = pipeline.keepAfterWorkIn(backend.jobs());
        closers.push(afterWork::close);

        api = List.of(
                new OriginGuard(keySet.hasDemoKey(), options.access.origins()),
                new FunctionRoutes(pipeline, keys),
                new ChannelRoutes(pipeline, backend.messages(), hub, access),
                new PubnubRoutes(pipeline, services, hub, access),
                new HealthRoutes(backend, supervised),
                new AdminGuard(adminToken),
                operations.routes(pipeline, deployer, supervised, adminToken, options.host),
                new SecretRoutes(vault),
                new DeadLetterRoutes(backend.jobs()),
                new BackupRoute(backend),
                new TokenRoutes(access));
        Admission admission = new Admission(options.maxConnections, () -> System.nanoTime() / 1_000_000);
        WebServer web = WebServer.start(vertx, options.host, options.port, options.access.tls(), admission, api);
        closers.push(web::close);
        TokenNotes notes = new TokenNotes(options.environment());
        notes.leave(web.port(), adminToken.reveal());
        int port = web.port();
        closers.push(() -> notes.remove(port));
        url = (options.access.tls() == null ? "http://" : "https://")
                + (options.host.contains(":") ? "[" + options.host + "]" : options.host) + ":" + web.port();
        consoleUrl = url + "/console#token=" + AdminClient.escape(adminToken.reveal());

        long sweeper = vertx.setPeriodic(Presence.SWEEP_MILLIS, _ -> {
            // The store logs a failure, and the next sweep tries again.
            var _ = presence.sweep(pipeline.announcer(Sender.LOCAL));
            access.sweep();
        });
        closers.push(() -> vertx.cancelTimer(sweeper));

        Intervals intervals =
                new Intervals(pipeline, backend.isShared() ? backend.table(Intervals.TABLE) : new MemoryTable());
        intervals.start();
        closers.push(intervals::close);

        drainer = () -> {
            admission.drain();
            intervals.close();
            afterWork.close();
            long deadline = System.nanoTime() + MAX_DRAIN.toNanos();
            while (!pipeline.isIdle() && System.nanoTime() - deadline < 0) {
                LockSupport.parkNanos(10_000_000);
            }
            web.finishReplies();
        };
    }

    /** Refuses new work, and waits for what is under way. */
    public void drain() {
        drainer.run();
    }

    public List<Routes> api() {
        return api;
    }

    public Deployer deployer() {
        return Objects.requireNonNull(deployer);
    }

    /** It holds the admin token. */
    public String consoleUrl() {
        return consoleUrl;
    }

    public String url() {
        return url;
    }

    @Override
    public synchronized void close() {
        while (!closers.isEmpty()) {
            closers.pop().run();
        }
    }
}
