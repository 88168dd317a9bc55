package dev.sluice.internal.pipeline;

import dev.sluice.api.port.Ports;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.sandbox.HeldResults;
import dev.sluice.internal.sandbox.InvocationListener;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.WaitClock;
import dev.sluice.internal.secrets.Mask;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The host's end of an invocation. */
final class FunctionCall implements InvocationListener {
    private final Run run;
    private final FunctionPorts ports;
    private final HeldResults results;
    private final Observer observer;
    private final Mask mask;
    private final CompletableFuture<Outcome> outcome = new CompletableFuture<>();
    private final CompletableFuture<Void> drainage = new CompletableFuture<>();

    FunctionCall(Run run, FunctionPorts ports, Observer observer, Mask mask) {
        this.run = run;
        this.ports = ports;
        this.results = new HeldResults(ports.memory().calls());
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
    public MemoryAccount.FunctionMemory memory() {
        return ports.memory();
    }

    @Override
    public @Nullable WaitClock waits() {
        return ports.waits();
    }

    @Override
    public boolean holdResult(@Nullable Object result) {
        boolean held = results.hold(result);
        if (!held) {
            ports.noteStarved();
        }
        return held;
    }

    @Override
    public void resumed() {
        results.releaseOldest();
    }

    @Override
    public void decided(Outcome result) {
        Outcome shown = switch (result) {
            case Outcome.Failed failed ->
                blame(new Outcome.Failed(failed.cause(), mask.hide(failed.message()), mask.hide(failed.stack())));
            case Outcome.Aborted aborted -> new Outcome.Aborted(mask.hide(aborted.reason()));
            case Outcome.Passed _, Outcome.Responded _ -> result;
        };
        observer.decided(run, shown);
        outcome.complete(shown);
    }

    /** What it threw after the server had failed it is not its own fault. Its words stay for the log alone. */
    private Outcome.Failed blame(Outcome.Failed failure) {
        return failure.cause() == Outcome.Cause.THREW && ports.wasStarved()
                ? new Outcome.Failed(
                        Outcome.Cause.UNAVAILABLE, "the server could not take one of its calls", failure.details())
                : failure;
    }

    @Override
    public void drained() {
        results.close();
        ports.close();
        observer.drained(run);
        drainage.complete(null);
    }
}
