package dev.sluice.internal.pipeline;

import dev.sluice.api.port.Grants;
import dev.sluice.api.port.KeyValue;
import dev.sluice.api.port.Secrets;
import dev.sluice.internal.channels.Groups;
import dev.sluice.internal.channels.Presence;
import dev.sluice.internal.store.MessageLog;
import java.time.InstantSource;

/** What functions' ports lead to. A server and the commands that need none each supply their own. */
public record Services(
        MessageLog log,
        KeyValue keyValue,
        Secrets secrets,
        Network network,
        InstantSource clock,
        Presence presence,
        Groups groups,
        Grants grants) {}
