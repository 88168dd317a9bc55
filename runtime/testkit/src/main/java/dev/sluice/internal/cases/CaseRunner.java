package dev.sluice.internal.cases;

import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.server.Offline;

/** Sends events through a project's real pipeline, each with empty stores and newly loaded functions. */
public final class CaseRunner {

    private final Manifest manifest;
    private final Sandboxes sandboxes;

    public CaseRunner(Manifest manifest, Offline offline) {
        this.manifest = manifest;
        this.sandboxes = offline.sandboxes();
    }

    CaseWorld start(Given given) {
        return new CaseWorld(manifest, sandboxes, given);
    }

    CaseRecord run(Given given, CaseEvent event) {
        try (CaseWorld world = start(given)) {
            return world.take(event);
        }
    }
}
