package dev.sluice.pipeline;

import dev.sluice.api.port.Grants;
import dev.sluice.api.port.KeyValue;
import dev.sluice.api.port.Secrets;
import dev.sluice.channels.Groups;
import dev.sluice.channels.Presence;
import dev.sluice.outbound.Network;
import dev.sluice.store.MessageLog;
import java.time.InstantSource;

/** The world of a pipeline. Each command chooses its own. */
public record Services(
        MessageLog log,
        KeyValue keyValue,
        Secrets secrets,
        Network network,
        InstantSource clock,
        Presence presence,
        Groups groups,
        Grants grants) {}
