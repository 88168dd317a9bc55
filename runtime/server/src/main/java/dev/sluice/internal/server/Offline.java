package dev.sluice.internal.server;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.ModuleException;
import dev.sluice.api.SluiceModule;
import dev.sluice.api.port.Secrets;
import dev.sluice.internal.access.Access;
import dev.sluice.internal.access.KeySet;
import dev.sluice.internal.channels.Groups;
import dev.sluice.internal.channels.Presence;
import dev.sluice.internal.concurrent.Resources;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.outbound.HttpNetwork;
import dev.sluice.internal.pipeline.Network;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Services;
import dev.sluice.internal.sandbox.Keys;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.secrets.EnvironmentSecrets;
import dev.sluice.internal.store.memory.DiscardingLog;
import dev.sluice.internal.store.memory.MemoryKeyValue;
import dev.sluice.internal.store.memory.MemoryTable;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Functions with no server around them, for run, check and test. Messages are discarded, and values live in memory. */
public final class Offline implements AutoCloseable {
    private final Resources resources = new Resources();
    private final Sandboxes sandboxes;

    public Offline(List<SluiceModule> modules) {
        sandboxes = resources.add(Isolation.onThreads(modules));
    }

    public Sandboxes sandboxes() {
        return sandboxes;
    }

    /** With no secrets either. */
    public Pipeline withNoNetwork() {
        Network none = (_, _) -> failedFuture(new ModuleException("this command has no network"));
        return pipeline(
                sandboxes, services(new EnvironmentSecrets(Map.of()), none, InstantSource.system()), new Observer() {});
    }

    /** With the secrets that are in {@code environment}. */
    public Pipeline withRealNetwork(Map<String, String> environment, Observer observer) {
        Network network = resources.add(new HttpNetwork());
        return pipeline(
                sandboxes, services(new EnvironmentSecrets(environment), network, InstantSource.system()), observer);
    }

    /** New, empty stores around the ports that are given. */
    public static Services services(Secrets secrets, Network network, InstantSource clock) {
        return new Services(
                new DiscardingLog(clock),
                new MemoryKeyValue(clock),
                secrets,
                network,
                clock,
                Presence.load(new MemoryTable(), clock),
                new Groups(new MemoryTable()),
                new Access(KeySet.UNSET, _ -> false, new MemoryTable(), clock),
                MemoryAccount.ofHeap(),
                Runnable::run);
    }

    public static Pipeline pipeline(Sandboxes sandboxes, Services services, Observer observer) {
        return new Pipeline(sandboxes, services, null, Keys.DEMO, observer);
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
