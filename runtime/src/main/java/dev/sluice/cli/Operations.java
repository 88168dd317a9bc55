package dev.sluice.cli;

import dev.sluice.deploy.Deployer;
import dev.sluice.http.Routes;
import dev.sluice.http.admin.AdminGuard;
import dev.sluice.http.admin.ConsoleRoutes;
import dev.sluice.http.admin.DeployRoutes;
import dev.sluice.http.admin.JsonPathRoute;
import dev.sluice.http.admin.KeyValueRoutes;
import dev.sluice.http.admin.LogRoute;
import dev.sluice.http.admin.MetricsRoute;
import dev.sluice.http.admin.StatusRoute;
import dev.sluice.http.admin.TraceRoute;
import dev.sluice.observe.FunctionLog;
import dev.sluice.observe.Metrics;
import dev.sluice.observe.RecentLogs;
import dev.sluice.pipeline.Observer;
import dev.sluice.pipeline.Observers;
import dev.sluice.pipeline.Pipeline;
import dev.sluice.sandbox.Sandboxes;
import dev.sluice.secrets.AdminToken;
import dev.sluice.store.Backend;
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
