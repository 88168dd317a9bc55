package dev.sluice.internal.server;

import dev.sluice.cli.serve.AccessOptions;
import dev.sluice.internal.deploy.Deployer;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.http.admin.AdminGuard;
import dev.sluice.internal.http.admin.ConsoleRoutes;
import dev.sluice.internal.http.admin.DeployRoutes;
import dev.sluice.internal.http.admin.JsonPathRoute;
import dev.sluice.internal.http.admin.KeyValueRoutes;
import dev.sluice.internal.http.admin.LogRoute;
import dev.sluice.internal.http.admin.MetricsRoute;
import dev.sluice.internal.http.admin.StatusRoute;
import dev.sluice.internal.http.admin.TraceRoute;
import dev.sluice.internal.observe.FunctionLog;
import dev.sluice.internal.observe.Metrics;
import dev.sluice.internal.observe.RecentLogs;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Observers;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.secrets.AdminToken;
import dev.sluice.internal.store.Backend;
import java.time.InstantSource;
import java.util.List;

/** Wires together the parts by which a server is watched. */
final class Operations {
    private final Backend backend;
    private final RecentLogs logs = new RecentLogs();
    private final Metrics metrics;
    private final Observer observer;

    Operations(Backend backend, InstantSource clock, Observer log) {
        this.backend = backend;
        this.metrics = new Metrics(backend.jobs()::counts);
        this.observer = new Observers(metrics, new FunctionLog(clock, logs::add), log);
    }

    /** For the pipeline. */
    Observer observer() {
        return observer;
    }

    /** They must come after the guard. {@code host} is the address that the server listens on. */
    Routes routes(Pipeline pipeline, Deployer deployer, Sandboxes sandboxes, AdminToken token, String host) {
        List<Routes> all = List.of(
                new DeployRoutes(deployer),
                new StatusRoute(deployer, metrics, sandboxes),
                new LogRoute(logs),
                new TraceRoute(pipeline, observer),
                new KeyValueRoutes(backend.keyValue()),
                new JsonPathRoute(),
                new ConsoleRoutes(),
                new MetricsRoute(
                        () -> metrics.scrape(pipeline, deployer),
                        AccessOptions.isLoopback(host) ? null : new AdminGuard(token)));
        return router -> all.forEach(routes -> routes.addTo(router));
    }
}
