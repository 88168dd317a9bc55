package dev.sluice.internal.pipeline;

import dev.sluice.api.port.Ports;
import dev.sluice.internal.sandbox.InvocationListener;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.secrets.Mask;
import java.util.concurrent.CompletableFuture;

/** The host's end of an invocation. */
final class FunctionCall implements InvocationListener {
    private final Run run;
    private final Ports ports;
    private final Observer observer;
    private final Mask mask;
    private final CompletableFuture<Outcome> outcome = new CompletableFuture<>();
    private final CompletableFuture<Void> drainage = new CompletableFuture<>();

    FunctionCall(Run run, Ports ports, Observer observer, Mask mask) {
        this.run = run;
        this.ports = ports;
        this.observer = observer;
        this.mask = mask;
    }

    Run run() {
        return run;
    }

    CompletableFuture<Outcome> outcome() {
        return outcome;
    }

    CompletableFuture<Void> drainage() {
        return drainage;
    }

    @Override
    public Ports ports() {
        return ports;
    }

    @Override
    public void decided(Outcome result) {
        Outcome shown = switch (result) {
            case Outcome.Failed failed ->
                new Outcome.Failed(failed.cause(), mask.hide(failed.message()), mask.hide(failed.stack()));
            case Outcome.Aborted aborted -> new Outcome.Aborted(mask.hide(aborted.reason()));
            case Outcome.Passed _, Outcome.Responded _ -> result;
        };
        observer.decided(run, shown);
        outcome.complete(shown);
    }

    @Override
    public void drained() {
        observer.drained(run);
        drainage.complete(null);
    }
}
