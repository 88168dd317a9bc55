package dev.sluice.internal.cases;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.port.KeyValue;
import dev.sluice.api.port.Secrets;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Services;
import dev.sluice.internal.pipeline.Trace;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.secrets.Mask;
import dev.sluice.internal.server.Offline;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;

/** Sends events through a project's real pipeline, each with empty stores and newly loaded functions. */
public final class CaseRunner {
    private static final Trace.Bounds BOUNDS = new Trace.Bounds(Integer.MAX_VALUE, 10_000, Long.MAX_VALUE);

    private final Manifest manifest;
    private final Sandboxes sandboxes;

    public CaseRunner(Manifest manifest, Offline offline) {
        this.manifest = manifest;
        this.sandboxes = offline.sandboxes();
    }

    CaseRecord run(Given given, CaseEvent event) {
        MockNetwork network = new MockNetwork(given.http());
        Secrets secrets =
                name -> completedFuture(Optional.ofNullable(given.secrets().get(name)));
        Services services = Offline.services(secrets, network, InstantSource.fixed(given.now()));
        KeyValue store = services.keyValue();
        // The clock stands still, so any time to live will do.
        given.values()
                .forEach((key, value) ->
                        store.set(key, value, Duration.ofDays(1)).join());
        given.counters().forEach((key, value) -> store.increment(key, value).join());

        CaseRecord record = new CaseRecord(store);
        Trace trace = new Trace(BOUNDS);
        try (CaseSandboxes fresh = new CaseSandboxes(sandboxes, given.now())) {
            Pipeline pipeline = Offline.pipeline(fresh, services, trace);
            pipeline.deployments().deploy(manifest);
            Refusal refusal = event.send(pipeline, record);
            // The functions' timeouts bound this wait.
            trace.awaitRuns().join();
            record.add(trace, refusal);
            Mask mask = pipeline.invoker().mask();
            fresh.loadFailures().forEach(problem -> record.loadFailures.add(mask.hide(problem)));
            network.unmocked().forEach(call -> record.unmocked.add(mask.hide(call)));
        }
        return record;
    }
}
