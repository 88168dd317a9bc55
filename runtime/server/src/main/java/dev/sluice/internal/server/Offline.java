package dev.sluice.internal.server;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.ModuleException;
import dev.sluice.api.SluiceModule;
import dev.sluice.api.port.Grants;
import dev.sluice.api.port.Secrets;
import dev.sluice.internal.access.Access;
import dev.sluice.internal.access.KeySet;
import dev.sluice.internal.channels.Groups;
import dev.sluice.internal.channels.Presence;
import dev.sluice.internal.concurrent.Resources;
import dev.sluice.internal.graal.EngineCoverage;
import dev.sluice.internal.graal.GraalEngine;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.outbound.HttpNetwork;
import dev.sluice.internal.outbound.SimulatedNetwork;
import dev.sluice.internal.pipeline.Network;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Services;
import dev.sluice.internal.pipeline.SimulatedHosts;
import dev.sluice.internal.sandbox.Keys;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.sandbox.StatementCount;
import dev.sluice.internal.script.VirtualClock;
import dev.sluice.internal.secrets.EnvironmentSecrets;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.ValueStore;
import dev.sluice.internal.store.memory.MemoryBackend;
import dev.sluice.internal.store.memory.MemoryTable;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Functions with no server around them, for run, check and test. Messages are discarded, and values live in memory. */
public final class Offline implements AutoCloseable {
    private final Resources resources = new Resources();
    private final Sandboxes sandboxes;

    private final GraalEngine engine;

    public Offline(List<SluiceModule> modules) {
        engine = new GraalEngine(modules);
        sandboxes = resources.add(Isolation.onThreads(engine));
    }

    /** Starts counting the statements that run. The result gives those of a project, until this is closed. */
    public Supplier<List<StatementCount>> measureCoverage(Manifest manifest) {
        EngineCoverage coverage = engine.measureCoverage();
        return () -> coverage.of(
                manifest.functions().stream().map(FunctionSpec::code).toList());
    }

    public Sandboxes sandboxes() {
        return sandboxes;
    }

    /** With no secrets either. */
    public Pipeline withNoNetwork() {
        Network none = (_, _) -> failedFuture(new ModuleException("this command has no network"));
        return pipeline(sandboxes, services(new EnvironmentSecrets(Map.of()), none), new Observer() {});
    }

    /** With the secrets that are in {@code environment}. */
    public Pipeline withRealNetwork(Map<String, String> environment, Observer observer) {
        Network network = resources.add(new HttpNetwork());
        return pipeline(sandboxes, services(new EnvironmentSecrets(environment), network), observer);
    }

    /** Puts the ports that are given around a backend. */
    public static Services services(Backend backend, Secrets secrets, Network network) {
        return services(
                backend,
                secrets,
                network,
                new Access(KeySet.UNSET, _ -> false, backend.table(Access.TABLE), backend.clock()));
    }

    public static Services services(Backend backend, Secrets secrets, Network network, Grants grants) {
        return new Services(
                backend,
                secrets,
                network,
                Presence.load(backend.table(Presence.TABLE), backend.clock()),
                new Groups(backend.table(Groups.TABLE), backend::space),
                grants,
                MemoryAccount.ofHeap(),
                Runnable::run);
    }

    /** A new, empty backend, which keeps no history unless asked to, and when the next of its jobs comes due. */
    public record Store(Backend backend, Supplier<OptionalLong> nextDue) {
        public static Store on(InstantSource clock) {
            return on(clock, UnaryOperator.identity());
        }

        public static Store on(InstantSource clock, UnaryOperator<ValueStore> aroundValues) {
            MemoryBackend backend = MemoryBackend.discardingMessages(clock, aroundValues);
            return new Store(backend, backend::nextDue);
        }

        public static Store withHistory(InstantSource clock) {
            MemoryBackend backend = MemoryBackend.keepingMessages(clock);
            return new Store(backend, backend::nextDue);
        }
    }

    /** The server's own HTTP client, in front of hosts that a test makes up. */
    public static Network network(SimulatedHosts hosts, VirtualClock clock) {
        return new SimulatedNetwork(hosts, clock);
    }

    /** A URL as that client would send it, or else as it is. */
    public static String asSent(String url) {
        return SimulatedNetwork.asSent(url);
    }

    private static Services services(Secrets secrets, Network network) {
        return services(Store.on(InstantSource.system()).backend(), secrets, network);
    }

    public static Pipeline pipeline(Sandboxes sandboxes, Services services, Observer observer) {
        return new Pipeline(sandboxes, services, Keys.DEMO, observer);
    }

    /** Runs an interval function once. The result completes when it has drained. */
    public static CompletableFuture<?> runInterval(Pipeline pipeline, String function) {
        return pipeline.newIntervals(new MemoryTable()).runNow(function);
    }

    @Override
    public void close() {
        resources.close();
    }
}
