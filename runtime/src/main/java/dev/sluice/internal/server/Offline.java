package dev.sluice.internal.server;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.api.port.Secrets;
import dev.sluice.internal.access.Access;
import dev.sluice.internal.access.KeySet;
import dev.sluice.internal.channels.Groups;
import dev.sluice.internal.channels.Presence;
import dev.sluice.internal.pipeline.Network;
import dev.sluice.internal.pipeline.Services;
import dev.sluice.internal.store.memory.DiscardingLog;
import dev.sluice.internal.store.memory.MemoryKeyValue;
import dev.sluice.internal.store.memory.MemoryTable;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A world with no network and no stored data. */
public final class Offline {
    static final Secrets NO_SECRETS = _ -> CompletableFuture.completedFuture(Optional.empty());
    static final OutboundHttp NO_NETWORK =
            _ -> CompletableFuture.failedFuture(new ModuleException("this command has no network"));

    private Offline() {}

    public static Services services() {
        return withoutStorage(NO_SECRETS, (request, _) -> NO_NETWORK.send(request));
    }

    /** Only the storage of this world: messages are discarded, and values live in memory. */
    public static Services withoutStorage(Secrets secrets, Network network) {
        return withoutStorage(secrets, network, InstantSource.system());
    }

    public static Services withoutStorage(Secrets secrets, Network network, InstantSource clock) {
        return new Services(
                new DiscardingLog(clock),
                new MemoryKeyValue(clock),
                secrets,
                network,
                clock,
                Presence.load(new MemoryTable(), clock),
                new Groups(new MemoryTable()),
                new Access(KeySet.UNSET, _ -> false, new MemoryTable(), clock));
    }
}
