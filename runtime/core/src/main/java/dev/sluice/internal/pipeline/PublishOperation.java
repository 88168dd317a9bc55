package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.Json;
import dev.sluice.api.port.Log;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.concurrent.Causes;
import dev.sluice.internal.names.ChannelName;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoredMessage;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One message on its way: the schema, Before functions, the commit, After functions. Each step starts when the one
 * before it has ended, so the state needs no lock although the steps run on different threads.
 *
 * <p>The way is made of legs. Each has some checks, which may move to a worker, and ends by handing the message to a
 * function or to the store.
 */
final class PublishOperation {
    /** How long what is not for history stays in the log, for subscribers who are between two connections. */
    private static final Duration TRANSIENT_RETENTION = Duration.ofMinutes(5);

    private final Deployment deployment;
    private final Invoker invoker;
    private final Committer committer;
    private final MessageChecks checks;
    private final Turns.TurnTaker turns;
    private final Publication publication;

    private final @Nullable CommitGate gate;
    private final BitSet alreadyRun = new BitSet();

    private String channel;
    private Json message;
    private Lineage lineage;
    private List<DeployedFunction> ahead = List.of();

    /** The end of a leg, with the result of all that follows it. */
    private record Handover(CompletableFuture<Receipt> rest) {}

    PublishOperation(
            Deployment deployment,
            Invoker invoker,
            Committer committer,
            MessageChecks checks,
            Turns.TurnTaker turns,
            Publication publication,
            Lineage lineage,
            @Nullable CommitGate gate) {
        this.gate = gate;
        this.deployment = deployment;
        this.publication = publication;
        this.invoker = invoker;
        this.committer = committer;
        this.checks = checks;
        this.turns = turns;
        this.channel = publication.channel();
        this.message = publication.message();
        this.lineage = lineage;
    }

    CompletableFuture<Receipt> start() {
        return leg(this::enterChannel);
    }

    private CompletableFuture<Receipt> leg(Supplier<CompletableFuture<Handover>> steps) {
        checks.startLeg();
        return turns.inTurn(steps).exceptionally(PublishOperation::unchecked).thenCompose(Handover::rest);
    }

    private static Handover unchecked(Throwable failure) {
        Throwable cause = Causes.unwrap(failure);
        if (cause instanceof CheckQueue.NotCheckedException skipped) {
            return new Handover(completedFuture(new Refusal(Refusal.Reason.UNAVAILABLE, skipped.why())));
        }
        throw new CompletionException(cause);
    }

    private CompletableFuture<Handover> enterChannel() {
        boolean hasSchema = publication.verb() == Verb.PUBLISH || publication.verb() == Verb.FIRE;
        return checks.faults(hasSchema ? deployment.schemas(channel) : List.of(), message)
                .thenCompose(faults -> {
                    if (!faults.isEmpty()) {
                        return completedFuture(new Handover(completedFuture(Refusal.bySchema(channel, faults))));
                    }
                    ahead = deployment.boundTo(publication.verb().before, channel);
                    if (!alreadyRun.isEmpty()) {
                        ahead = ahead.stream()
                                .filter(function -> !alreadyRun.get(function.position()))
                                .toList();
                    }
                    return runNextFunction();
                });
    }

    private CompletableFuture<Handover> runNextFunction() {
        return checks.wanting(ahead, message, 1)
                .thenCompose(next -> next.isEmpty() ? finish() : completedFuture(invoke(next.getFirst())));
    }

    private Handover invoke(DeployedFunction function) {
        ahead = ahead.subList(ahead.indexOf(function) + 1, ahead.size());
        alreadyRun.set(function.position());
        FunctionCall call = invoker.invoke(function, event(true), lineage);
        return new Handover(call.outcome().thenCompose(outcome -> follow(call.run(), outcome)));
    }

    private CompletableFuture<Handover> finish() {
        List<DeployedFunction> bound = deployment.after(publication.verb(), channel);
        return checks.wanting(bound, message, bound.size())
                .thenCompose(wanting -> checks.keys(wanting, message))
                .thenApply(after -> new Handover(commit(after)));
    }

    private CompletableFuture<Receipt> follow(Run run, Outcome outcome) {
        return switch (outcome) {
            case Outcome.Passed passed -> pass(run, passed);
            case Outcome.Aborted aborted -> completedFuture(Refusal.aborted(run.function(), aborted));
            case Outcome.Failed failure -> fail(run, failure);
            case Outcome.Responded _ -> fail(run, new Outcome.Failed(Outcome.Cause.BAD_RESULT, "it sent a reply"));
        };
    }

    private CompletableFuture<Receipt> pass(Run run, Outcome.Passed passed) {
        String destination = passed.channel();
        String problem = destination == null ? null : problemWithReroute(destination);
        if (problem != null) {
            Outcome.Failed failure = new Outcome.Failed(
                    Outcome.Cause.BAD_RESULT,
                    "it cannot reroute: " + invoker.mask().hide(problem));
            lineage.observer().logged(run, Log.Level.ERROR, failure.message());
            return fail(run, failure);
        }
        message = passed.message() == null ? message : passed.message();
        if (destination == null) {
            return leg(this::runNextFunction);
        }
        channel = destination;
        lineage = lineage.rerouted();
        return leg(this::enterChannel);
    }

    private @Nullable String problemWithReroute(String destination) {
        String problem = ChannelName.problemToPublish(destination);
        return problem == null ? invoker.hopLimit().check(lineage, destination) : problem;
    }

    /** A function that could not be run has not failed, so {@code onError: pass} does not apply to it. */
    private CompletableFuture<Receipt> fail(Run run, Outcome.Failed failure) {
        return run.function().passOnError() && failure.cause() != Outcome.Cause.UNAVAILABLE
                ? leg(this::runNextFunction)
                : completedFuture(Refusal.failed(run.function(), failure));
    }

    private CompletableFuture<Receipt> commit(List<AfterWork.Target> after) {
        StoredMessage.Kind kind = publication.verb().storedAs;
        Publisher.Options options = publication.options();
        boolean inHistory = kind == StoredMessage.Kind.MESSAGE && options.inHistory();
        Duration retention = !inHistory
                ? TRANSIENT_RETENTION
                : options.retention() == null ? deployment.retention(channel) : options.retention();
        String publisher = publication.sender().userId();
        StoredMessage stored = kind == null
                ? null
                : new StoredMessage(kind, wireChannel(), message, options.meta(), publisher, inHistory);
        Space.Writer writer = lineage.fromFunction() ? Space.Writer.FUNCTION : Space.Writer.CLIENT;
        Commit commit = new Commit(stored, retention, List.of(), writer, publication.storedKey(), publication.job());
        if (gate == null || stored == null) {
            return commit(commit, after);
        }
        List<String> followers = after.isEmpty()
                ? List.of()
                : after.stream().map(target -> target.function().spec().name()).toList();
        return gate.reached(new CommitGate.Passed(stored, followers, position -> commit(commit.at(position), after)));
    }

    private CompletableFuture<Receipt> commit(Commit commit, List<AfterWork.Target> after) {
        return (after.isEmpty() ? committer.commit(commit) : committer.commit(commit, after, event(false), lineage))
                .handle((committed, failure) -> failure != null
                        ? Refusal.notStored(failure)
                        : new Receipt.Accepted(committed.timetoken(), channel, message, !committed.stored()));
    }

    private Event.Message event(boolean editable) {
        return new Event.Message(
                publication.verb().toString(), wireChannel(), message, editable, publication.senderWithMeta());
    }

    private String wireChannel() {
        return publication.verb() == Verb.PRESENCE ? channel + ChannelName.PRESENCE_SUFFIX : channel;
    }
}
