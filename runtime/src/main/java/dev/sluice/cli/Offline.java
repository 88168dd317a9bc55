package dev.sluice.cli;

import dev.sluice.access.Access;
import dev.sluice.access.KeySet;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.api.port.Secrets;
import dev.sluice.channels.Groups;
import dev.sluice.channels.Presence;
import dev.sluice.outbound.Network;
import dev.sluice.pipeline.Services;
import dev.sluice.store.memory.DiscardingLog;
import dev.sluice.store.memory.MemoryKeyValue;
import dev.sluice.store.memory.MemoryTable;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A world with no network and no stored data. */
final class Offline {
    static final Secrets NO_SECRETS = _ -> CompletableFuture.completedFuture(Optional.empty());
    static final OutboundHttp NO_NETWORK =
            _ -> CompletableFuture.failedFuture(new ModuleException("this command has no network"));

    private Offline() {}

    static Services services() {
        return withoutStorage(NO_SECRETS, (request, _) -> NO_NETWORK.send(request));
    }

    /** Only the storage of this world: messages are discarded, and values live in memory. */
    static Services withoutStorage(Secrets secrets, Network network) {
        return withoutStorage(secrets, network, InstantSource.system());
    }

    static Services withoutStorage(Secrets secrets, Network network, InstantSource clock) {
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
