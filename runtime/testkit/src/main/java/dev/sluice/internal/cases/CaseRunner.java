package dev.sluice.internal.cases;

import dev.sluice.api.port.Secrets;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.secrets.EnvironmentSecrets;
import dev.sluice.internal.server.Offline;
import java.util.Map;

/** Sends events through a project's real pipeline, each with empty stores and newly loaded functions. */
public final class CaseRunner {

    private final Manifest manifest;
    private final Secrets devVars;
    private final Sandboxes sandboxes;

    /** {@code devVars} are the secrets of every case, unless it is given others of the same names. */
    public CaseRunner(Manifest manifest, Map<String, String> devVars, Offline offline) {
        this.devVars = new EnvironmentSecrets(Map.of(), devVars);
        this.manifest = manifest;
        this.sandboxes = offline.sandboxes();
    }

    CaseWorld start(Given given, boolean isInSteps) {
        return new CaseWorld(manifest, sandboxes, devVars, given, isInSteps);
    }

    CaseRecord run(Given given, CaseEvent event) {
        try (CaseWorld world = start(given, false)) {
            return world.take(event);
        }
    }
}
