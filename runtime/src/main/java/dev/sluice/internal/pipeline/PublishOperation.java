package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.Json;
import dev.sluice.api.port.Log;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.manifest.FunctionLimits;
import dev.sluice.internal.names.ChannelName;
import dev.sluice.internal.names.InvalidNameException;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.schema.Fault;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.internal.text.Quantities;
import java.time.Duration;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * The way of one message: Before functions, the commit, After functions. Each step starts when the one before it has
 * ended, so the state needs no lock although the steps run on different threads.
 */
final class PublishOperation {
    /** How long what is not for history stays in the log, for subscribers who are between two connections. */
    private static final Duration TRANSIENT_RETENTION = Duration.ofMinutes(5);

    private final Pipeline pipeline;
    private final Deployment deployment;
    private final Publication publication;
    private final Observer observer;
    private final BitSet alreadyMet = new BitSet();

    private String channel;
    private Json message;
    private int hops;
    private Iterator<DeployedFunction> ahead = List.<DeployedFunction>of().iterator();

    PublishOperation(Pipeline pipeline, Deployment deployment, Publication publication, int hops, Observer observer) {
        this.pipeline = pipeline;
        this.deployment = deployment;
        this.publication = publication;
        this.observer = observer;
        this.channel = publication.channel();
        this.message = publication.message();
        this.hops = hops;
    }

    /** What is wrong with a publication whatever the project says, if anything is. */
    static @Nullable Refusal checkEnvelope(Publication publication) {
        Json meta = publication.options().meta();
        if (publication.message().bytes().length + (meta == null ? 0 : meta.bytes().length)
                > FunctionLimits.MAX_MESSAGE_BYTES) {
            return new Refusal(
                    Refusal.Reason.TOO_LARGE,
                    "the message is larger than " + Quantities.formatBytes(FunctionLimits.MAX_MESSAGE_BYTES));
        }
        String problem = problemWithChannel(publication.channel());
        return problem == null ? null : new Refusal(Refusal.Reason.INVALID_CHANNEL, problem);
    }

    private static @Nullable String problemWithChannel(String name) {
        try {
            ChannelName.checkPublishable(name);
            return null;
        } catch (InvalidNameException e) {
            return e.getMessage();
        }
    }

    CompletableFuture<Receipt> start() {
        Refusal refusal = checkEnvelope(publication);
        return refusal == null ? enterChannel() : completedFuture(refusal);
    }

    private CompletableFuture<Receipt> enterChannel() {
        boolean hasSchema = publication.verb() == Verb.PUBLISH || publication.verb() == Verb.FIRE;
        List<Fault> faults = hasSchema ? deployment.faults(channel, message) : List.of();
        if (!faults.isEmpty()) {
            return completedFuture(Refusal.bySchema(channel, faults));
        }
        ahead = deployment.boundTo(publication.verb().before, channel).iterator();
        return meetNextFunction();
    }

    private CompletableFuture<Receipt> meetNextFunction() {
        while (ahead.hasNext()) {
            DeployedFunction function = ahead.next();
            if (!alreadyMet.get(function.position()) && function.wants(message)) {
                alreadyMet.set(function.position());
                FunctionCall call = pipeline.invoke(function, event(true), hops, observer);
                return call.outcome().thenCompose(outcome -> follow(call.run(), outcome));
            }
        }
        return commit();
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
                    "it cannot reroute: " + pipeline.mask().hide(problem));
            observer.logged(run, Log.Level.ERROR, failure.message());
            return fail(run, failure);
        }
        message = passed.message() == null ? message : passed.message();
        if (destination == null) {
            return meetNextFunction();
        }
        channel = destination;
        hops++;
        return enterChannel();
    }

    private @Nullable String problemWithReroute(String destination) {
        String problem = problemWithChannel(destination);
        return problem == null && hops >= Pipeline.MAX_HOPS ? pipeline.refuseHop(destination) : problem;
    }

    /** A function that never got its turn has not failed, so onError does not let a message by it. */
    private CompletableFuture<Receipt> fail(Run run, Outcome.Failed failure) {
        return run.function().passOnError() && failure.cause() != Outcome.Cause.UNAVAILABLE
                ? meetNextFunction()
                : completedFuture(Refusal.failed(run.function(), failure));
    }

    private CompletableFuture<Receipt> commit() {
        StoredMessage.Kind kind = publication.verb().storedAs;
        Publisher.Options options = publication.options();
        boolean inHistory = kind == StoredMessage.Kind.MESSAGE && options.inHistory();
        Duration retention = !inHistory
                ? TRANSIENT_RETENTION
                : options.retention() == null ? deployment.retention(channel) : options.retention();
        String publisher = publication.sender().params().get("uuid");
        StoredMessage stored = kind == null
                ? null
                : new StoredMessage(kind, wireChannel(), message, options.meta(), publisher, inHistory);
        return store(stored, retention)
                .handle((timetoken, failure) -> failure != null
                        ? unstored(failure)
                        : new Receipt.Accepted(
                                stored == null ? pipeline.unstoredTimetoken() : timetoken, channel, message));
    }

    /** Stores the message, unless it is a fire, and sees to its After functions. */
    private CompletableFuture<Long> store(@Nullable StoredMessage stored, Duration retention) {
        List<DeployedFunction> bound = deployment.boundTo(publication.verb().after, channel);
        List<DeployedFunction> after = bound.isEmpty()
                ? bound
                : bound.stream().filter(function -> function.wants(message)).toList();
        AfterWork durable = pipeline.afterWork();
        if (durable != null && !after.isEmpty()) {
            return durable.commit(after, new StoredEvent(event(false), hops), observer, stored, retention);
        }
        CompletableFuture<Long> appended =
                stored == null ? completedFuture(0L) : pipeline.services().log().append(stored, retention);
        return after.isEmpty()
                ? appended
                : appended.thenApply(timetoken -> {
                    after.forEach(function -> pipeline.invoke(function, event(false), hops, observer));
                    return timetoken;
                });
    }

    private static Receipt unstored(Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        if (cause instanceof StoreException) {
            return new Refusal(Refusal.Reason.UNAVAILABLE, "the message was not stored: " + cause.getMessage());
        }
        throw new CompletionException(cause);
    }

    private Event.Message event(boolean editable) {
        return new Event.Message(publication.verb().toString(), wireChannel(), message, editable, sender());
    }

    /** However a message was published, functions find its meta where PubNub's protocol puts it. */
    private Sender sender() {
        Json meta = publication.options().meta();
        return meta == null ? publication.sender() : publication.sender().withParam("meta", meta.toString());
    }

    private String wireChannel() {
        return publication.verb() == Verb.PRESENCE ? channel + ChannelName.PRESENCE_SUFFIX : channel;
    }
}
