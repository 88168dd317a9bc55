package dev.sluice.internal.cases;

import dev.sluice.api.port.KeyValue;
import dev.sluice.api.port.Secrets;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.pipeline.Network;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Reply;
import dev.sluice.internal.pipeline.Services;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Keys;
import dev.sluice.internal.sandbox.Sandboxes;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Runs stimuli through a project's real pipeline, each in a world of its own. */
public final class CaseRunner {
    /** Makes empty stores around a case's own ports. */
    @FunctionalInterface
    public interface Worlds {
        Services create(Secrets secrets, Network network, InstantSource clock);
    }

    private final Manifest manifest;
    private final Sandboxes sandboxes;
    private final Worlds worlds;

    public CaseRunner(Manifest manifest, Sandboxes sandboxes, Worlds worlds) {
        this.manifest = manifest;
        this.sandboxes = sandboxes;
        this.worlds = worlds;
    }

    CaseRecord run(Given given, CaseEvent stimulus) {
        MockNetwork network = new MockNetwork(given.http());
        Secrets secrets = name -> CompletableFuture.completedFuture(
                Optional.ofNullable(given.secrets().get(name)));
        Services services = worlds.create(secrets, network, InstantSource.fixed(given.now()));
        KeyValue store = services.keyValue();
        // The clock stands still, so any time to live will do.
        given.values()
                .forEach((key, value) ->
                        store.set(key, value, Duration.ofDays(1)).join());
        given.counters().forEach((key, value) -> store.increment(key, value).join());

        CaseRecord trace = new CaseRecord(store);
        try (CaseSandboxes fresh = new CaseSandboxes(sandboxes, given.now())) {
            Pipeline pipeline = new Pipeline(fresh, services, Keys.DEMO, trace);
            pipeline.deploy(manifest);
            send(stimulus, pipeline, trace);
            trace.settle();
            fresh.loadFailures()
                    .forEach(problem -> trace.loadFailures.add(pipeline.mask().hide(problem)));
            network.unmocked()
                    .forEach(call -> trace.unmocked.add(pipeline.mask().hide(call)));
        }
        return trace;
    }

    private static void send(CaseEvent stimulus, Pipeline pipeline, CaseRecord trace) {
        switch (stimulus) {
            case CaseEvent.OnChannel(Publication publication) -> {
                switch (pipeline.publish(publication).join()) {
                    case Receipt.Accepted accepted -> trace.accepted = accepted;
                    case Refusal refusal -> trace.refused(refusal);
                }
            }
            case CaseEvent.Request(Event.Request request) -> {
                switch (pipeline.request(request).join()) {
                    case Reply.Sent sent -> trace.response = sent.response();
                    case Refusal refusal -> trace.refused(refusal);
                }
            }
            case CaseEvent.Interval(String function) -> pipeline.tick(function).join();
        }
    }
}
