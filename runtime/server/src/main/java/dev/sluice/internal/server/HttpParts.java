package dev.sluice.internal.server;

import dev.sluice.internal.concurrent.Resources;
import dev.sluice.internal.http.Admission;
import dev.sluice.internal.http.AssetRoutes;
import dev.sluice.internal.http.Callers;
import dev.sluice.internal.http.Capacity;
import dev.sluice.internal.http.ChannelRoutes;
import dev.sluice.internal.http.FunctionRoutes;
import dev.sluice.internal.http.HealthRoutes;
import dev.sluice.internal.http.MountedRouter;
import dev.sluice.internal.http.OriginGuard;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.http.WebServer;
import dev.sluice.internal.http.admin.ActivityRoutes;
import dev.sluice.internal.http.admin.AdminGuard;
import dev.sluice.internal.http.admin.BacklogRoutes;
import dev.sluice.internal.http.admin.BackupRoute;
import dev.sluice.internal.http.admin.ClientRoute;
import dev.sluice.internal.http.admin.ConnectorRoute;
import dev.sluice.internal.http.admin.ConsoleRoutes;
import dev.sluice.internal.http.admin.CounterRoutes;
import dev.sluice.internal.http.admin.DeadLetterRoutes;
import dev.sluice.internal.http.admin.DeployRoutes;
import dev.sluice.internal.http.admin.JsonPathRoute;
import dev.sluice.internal.http.admin.KeyValueRoutes;
import dev.sluice.internal.http.admin.LogRoute;
import dev.sluice.internal.http.admin.MetricsRoute;
import dev.sluice.internal.http.admin.RequestRoute;
import dev.sluice.internal.http.admin.SecretRoutes;
import dev.sluice.internal.http.admin.SourceRoutes;
import dev.sluice.internal.http.admin.StatusRoute;
import dev.sluice.internal.http.admin.TokenRoutes;
import dev.sluice.internal.http.admin.TraceRoute;
import dev.sluice.internal.http.pubnub.PubnubRoutes;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The HTTP API over a server's {@link CoreParts}: its routes, and the port that it listens on if it has one. */
final class HttpParts {
    private final CoreParts core;
    private final List<String> origins;
    private final @Nullable String environment;
    private final Admission admission;
    private @Nullable WebServer web;
    private @Nullable String url;

    HttpParts(CoreParts core, ServerBuilder settings) {
        this.core = core;
        this.origins = List.copyOf(settings.origins);
        this.environment = settings.projectEnvironment();
        this.admission = new Admission(
                settings.maxConnections,
                new Capacity(core.services.memory(), core.services.workers(), settings.monotonicMillis));
    }

    /** In order: the guards come before what they guard. */
    List<Routes> routes(boolean metricsAreOpen) {
        Callers callers = new Callers(core.access, core.sessions);
        AdminGuard adminGuard = new AdminGuard(core.adminToken);
        return List.of(
                new OriginGuard(core.access.keys().hasDemoKey(), origins),
                new FunctionRoutes(core.pipeline.requests(), core.keys()),
                new ChannelRoutes(callers),
                new PubnubRoutes(core.services, callers),
                new HealthRoutes(
                        core.backend,
                        core.pipeline.eviction(),
                        core.sandboxes,
                        core.relays,
                        core::warnings,
                        routing -> adminGuard.admitsObserver(routing, metricsAreOpen)),
                adminGuard,
                new DeployRoutes(core.deployer, environment, core::warnings),
                new StatusRoute(core.deployer, core.metrics, core.sandboxes, core::warnings),
                new ConnectorRoute(core.relays, core.backend.jobs()),
                new LogRoute(core.logs),
                new ActivityRoutes(
                        core.history,
                        core.failures,
                        core.traffic,
                        core.pipeline.invoker().mask()),
                new ClientRoute(core.sessions, core.pipeline.invoker().mask()),
                new SourceRoutes(core.deployer),
                new RequestRoute(core.pipeline.requests(), core.adminToken),
                new TraceRoute(core.pipeline.publishing()),
                new KeyValueRoutes(core.backend.keyValue()),
                new CounterRoutes(core.backend.keyValue()),
                new JsonPathRoute(),
                new ConsoleRoutes(),
                new MetricsRoute(
                        () -> core.metrics.scrape(core.pipeline, core.deployer, core.relays),
                        adminGuard,
                        metricsAreOpen),
                new SecretRoutes(core.vault),
                new DeadLetterRoutes(core.backend.jobs()),
                new BacklogRoutes(core.backend.jobs(), core.deployer),
                new BackupRoute(core.backend),
                new TokenRoutes(core.access),
                new AssetRoutes(core.deployer::assets));
    }

    Router mountedRouter(Vertx vertx) {
        return MountedRouter.create(vertx, admission, core.access.keys().hasDemoKey(), routes(false));
    }

    /** Blocks until it is listening. */
    void listen(String host, int port, WebServer.@Nullable Tls tls, Resources resources) throws IOException {
        Vertx vertx = Vertx.vertx(new VertxOptions()
                .setPreferNativeTransport(true)
                .setEventLoopPoolSize(WebServer.EVENT_LOOPS)
                .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
        resources.onClose(() -> vertx.close().await());
        // While the event loops still run, for the subscriptions that have not heard of their connection's end.
        resources.onClose(core.sessions);
        web = resources.add(WebServer.start(vertx, host, port, tls, admission, routes(SettingsCheck.isLoopback(host))));
        url = (tls == null ? "http://" : "https://")
                + (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host) + ":" + web.port();
    }

    Optional<String> url() {
        return Optional.ofNullable(url);
    }

    int port() {
        return Objects.requireNonNull(web).port();
    }

    void refuseRequests() {
        admission.drain();
    }

    void finishReplies() {
        if (web != null) {
            web.finishReplies();
        }
    }
}
