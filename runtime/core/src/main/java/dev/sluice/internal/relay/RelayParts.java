package dev.sluice.internal.relay;

import dev.sluice.internal.channels.Hub;
import dev.sluice.internal.manifest.ConnectorSpec;
import dev.sluice.internal.pipeline.AfterWork;
import dev.sluice.internal.pipeline.Publishing;
import dev.sluice.internal.pipeline.Services;
import dev.sluice.internal.secrets.Mask;
import dev.sluice.internal.store.Backend;

/** What all sources and sinks of a node share. */
record RelayParts(
        Services services, Publishing publishing, AfterWork afterWork, Hub hub, Mask mask, NodeIdentity identity) {
    Backend backend() {
        return services.backend();
    }

    RelayStatus newStatus(ConnectorSpec spec) {
        return new RelayStatus(spec, mask, services.clock());
    }
}
