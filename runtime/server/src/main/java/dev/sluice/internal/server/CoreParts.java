package dev.sluice.internal.server;

import dev.sluice.internal.access.Access;
import dev.sluice.internal.channels.Groups;
import dev.sluice.internal.channels.Hub;
import dev.sluice.internal.channels.Presence;
import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.concurrent.Resources;
import dev.sluice.internal.concurrent.Workers;
import dev.sluice.internal.deploy.Deployer;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.observe.ChannelTraffic;
import dev.sluice.internal.observe.FunctionLog;
import dev.sluice.internal.observe.Metrics;
import dev.sluice.internal.observe.RecentFailures;
import dev.sluice.internal.observe.RecentLogs;
import dev.sluice.internal.observe.RunHistory;
import dev.sluice.internal.observe.Warning;
import dev.sluice.internal.observe.WarningLog;
import dev.sluice.internal.outbound.HttpNetwork;
import dev.sluice.internal.pipeline.Intervals;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Observers;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Services;
import dev.sluice.internal.relay.Relays;
import dev.sluice.internal.sandbox.Keys;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.sandbox.SupervisedSandboxes;
import dev.sluice.internal.secrets.AdminToken;
import dev.sluice.internal.secrets.ServerCredentials;
import dev.sluice.internal.secrets.Vault;
import dev.sluice.internal.session.Sessions;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendAddress;
import dev.sluice.internal.store.StoreSettings;
import dev.sluice.internal.store.memory.MemoryTable;
import dev.sluice.internal.store.transfer.Transfer;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** The parts of a server that need no HTTP, wired together and running. */
final class CoreParts {
    final Backend backend;
    final Vault vault;
    final AdminToken adminToken;
    final Access access;
    final Services services;
    final Sandboxes sandboxes;
    final RecentLogs logs = new RecentLogs();
    final Pipeline pipeline;
    final Deployer deployer;
    final Sessions sessions;
    final Metrics metrics;
    final RunHistory history;
    final RecentFailures failures;
    final ChannelTraffic traffic;
    final Relays relays;
    private final Intervals intervals;
    private final FunctionLog log;
    private final WarningLog warningLog;

    /** Blocks until the project has loaded. All that must be closed goes into {@code resources}, even if this fails. */
    CoreParts(ServerBuilder settings, Resources resources) {
        Bundle project = settings.joins ? null : settings.readProject();
        BackendAddress address = BackendAddress.parse(settings.backend);
        backend = resources.add(address.open(
                new StoreSettings(settings.durability, settings.clock, settings.maxStorage, settings.patience)));
        resources.onClose(this::reportLostJobs);
        Transfer.requireNoUnfinishedImport(backend);
        InstantSource clock = backend.clock();
        MemoryAccount memory = settings.memory.get();
        Hub hub = new Hub(backend.messages(), memory);

        Map<String, String> variables = settings.variables();
        Path keyFolder = address.folder().orElse(settings.keyFolder);
        vault = new Vault(variables, backend, keyFolder);
        vault.setDevelopmentSecrets(settings.developmentSecrets);
        adminToken = backend.isShared() || keyFolder == null
                ? AdminToken.obtain(variables, backend.table(AdminToken.TABLE))
                : AdminToken.obtain(variables, keyFolder);
        access = new Access(settings.keys, adminToken::matches, backend.table(Access.TABLE), clock);
        services = new Services(
                backend,
                vault,
                resources.add(new HttpNetwork()),
                Presence.load(backend.table(Presence.TABLE), clock),
                new Groups(backend.table(Groups.TABLE), backend::space),
                access,
                memory,
                resources.add(new Workers()));

        sandboxes = new SupervisedSandboxes(
                settings.sandboxes != null ? settings.sandboxes : resources.add(Isolation.of(settings)),
                settings.clock);
        metrics = new Metrics(backend, memory);
        history = new RunHistory(metrics, clock);
        failures = new RecentFailures(clock);
        traffic = new ChannelTraffic(settings.clock);
        resources.onClose(hub.watch(traffic::count)::run);
        log = new FunctionLog(clock, settings.functionLog.andThen(logs::add), metrics);
        resources.onClose(log::reportLeftOut);
        warningLog = new WarningLog(settings.clock);
        Observer observer = settings.observer == null
                ? new Observers(failures, metrics, log)
                : new Observers(failures, metrics, log, settings.observer);
        pipeline = new Pipeline(sandboxes, services, keys(), observer);
        resources.onClose(pipeline.deployments());
        pipeline.invoker()
                .withhold(new ServerCredentials(
                        Stream.concat(Stream.of(adminToken.reveal()), settings.keys.master().stream())
                                .toList()));
        vault.watchValues(pipeline.invoker().mask()::add);
        sessions = new Sessions(pipeline.publishing(), services, hub);

        deployer = resources.add(new Deployer(pipeline.deployments(), backend.table(Deployer.TABLE), clock));
        intervals = resources.add(
                pipeline.newIntervals(backend.isShared() ? backend.table(Intervals.TABLE) : new MemoryTable()));
        resources.onClose(pipeline.afterWork());
        relays = resources.add(new Relays(pipeline, services, hub, () -> NodeName.of(settings)));
        pipeline.deployments().follow(relays);
        if (project == null) {
            deployer.join();
        } else {
            deployer.start(project, settings.versionSource());
        }
    }

    Keys keys() {
        return new Keys(access.keys().publish(), access.keys().subscribe());
    }

    List<Warning> warnings() {
        return Warning.about(deployer.status(), backend.jobs().counts());
    }

    /** Starts the work that needs no caller: stored jobs, intervals, connectors and expiry. */
    void startBackgroundWork(Resources resources) {
        pipeline.afterWork().start();
        intervals.start();
        relays.start();
        resources.onClose(new Loop("sweeper", this::sweep).start());
    }

    private long sweep() {
        // The store logs a failure, and the next sweep tries again.
        var _ = services.presence().sweep(pipeline.publishing().announcer(Sender.LOCAL));
        access.sweep();
        pipeline.eviction().tend();
        pipeline.invoker().updates().passOverSlowOnes();
        log.reportLeftOut();
        history.sample();
        traffic.age();
        warningLog.report(warnings());
        services.memory().serveWaiters();
        return TimeUnit.MILLISECONDS.toNanos(Presence.SWEEP_MILLIS);
    }

    /** Starts no more background runs, and waits for the invocations that are under way until {@code deadline}. */
    void drain(long deadline) {
        intervals.close();
        relays.closeSources();
        if (!backend.isDurable()) {
            // There will be no next start for the backlog to wait for.
            waitWhile(
                    () -> !pipeline.invoker().isIdle() || pipeline.afterWork().isBusy() || relays.isCatchingUp(),
                    deadline);
        }
        pipeline.afterWork().close();
        waitWhile(() -> !pipeline.invoker().isIdle(), deadline);
    }

    private static void waitWhile(BooleanSupplier condition, long deadline) {
        while (condition.getAsBoolean() && System.nanoTime() - deadline < 0) {
            LockSupport.parkNanos(10_000_000);
        }
    }

    private void reportLostJobs() {
        if (!backend.isDurable()) {
            backend.jobs()
                    .counts()
                    .forEach((function, left) -> LoggerFactory.getLogger(CoreParts.class)
                            .warn(
                                    "Function '{}' loses {} unfinished jobs and {} dead letters, which were kept in memory",
                                    function,
                                    left.backlog(),
                                    left.deadLetters()));
        }
    }
}
