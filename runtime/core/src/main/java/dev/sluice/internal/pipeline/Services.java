package dev.sluice.internal.pipeline;

import dev.sluice.api.port.Grants;
import dev.sluice.api.port.Secrets;
import dev.sluice.internal.channels.Groups;
import dev.sluice.internal.channels.Presence;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.ValueStore;
import java.time.InstantSource;
import java.util.concurrent.Executor;

/**
 * What functions' ports lead to. A server and the commands that need none each supply their own.
 *
 * @param workers for work that is too long for an event loop
 */
public record Services(
        Backend backend,
        Secrets secrets,
        Network network,

        Presence presence,
        Groups groups,
        Grants grants,
        MemoryAccount memory,
        Executor workers) {
    public MessageLog log() {
        return backend.messages();
    }

    public ValueStore keyValue() {
        return backend.keyValue();
    }

    public InstantSource clock() {
        return backend.clock();
    }
}
