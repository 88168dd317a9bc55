package dev.sluice.pipeline;

import dev.sluice.api.port.Ports;
import dev.sluice.sandbox.Caller;
import dev.sluice.sandbox.Outcome;
import java.util.concurrent.CompletableFuture;

/** The pipeline's end of an invocation. */
final class FunctionCall implements Caller {
    private final Run run;
    private final Ports ports;
    private final Observer observer;
    private final CompletableFuture<Outcome> outcome = new CompletableFuture<>();
    private final CompletableFuture<Void> drainage = new CompletableFuture<>();

    FunctionCall(Run run, Ports ports, Observer observer) {
        this.run = run;
        this.ports = ports;
        this.observer = observer;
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
        observer.decided(run, result);
        outcome.complete(result);
    }

    @Override
    public void drained() {
        observer.drained(run);
        drainage.complete(null);
    }
}
