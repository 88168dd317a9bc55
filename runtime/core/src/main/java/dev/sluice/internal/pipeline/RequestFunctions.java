package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import java.util.concurrent.CompletableFuture;

/** Calls the request function that serves a path. It never blocks. */
public final class RequestFunctions {
    private final Deployments deployments;
    private final Invoker invoker;

    RequestFunctions(Deployments deployments, Invoker invoker) {
        this.deployments = deployments;
        this.invoker = invoker;
    }

    public CompletableFuture<Reply> call(Event.Request request) {
        return deployments.using(deployment -> call(deployment, request, invoker.firstEvent()), refusal -> refusal);
    }

    /** {@code watcher} also sees the run, and all that follows from it. */
    public CompletableFuture<Reply> call(Event.Request request, Observer watcher) {
        Lineage lineage = invoker.firstEvent().watchedBy(watcher);
        return deployments.using(deployment -> call(deployment, request, lineage), refusal -> refusal);
    }

    private CompletableFuture<Reply> call(Deployment deployment, Event.Request request, Lineage lineage) {
        DeployedFunction function =
                deployment.serving(request.path().substring(1)).orElse(null);
        if (function == null) {
            return completedFuture(
                    new Refusal(Refusal.Reason.NOT_FOUND, "no function serves the path " + request.path()));
        }
        return invoker.invoke(function, request, lineage).outcome().thenApply(outcome -> switch (outcome) {
            case Outcome.Responded response -> new Reply.Sent(response);
            case Outcome.Aborted aborted -> Refusal.aborted(function.spec(), aborted);
            case Outcome.Failed failure -> Refusal.failed(function.spec(), failure);
            case Outcome.Passed _ -> new Refusal(Refusal.Reason.FUNCTION_FAILED, "the function sent no reply");
        });
    }
}
