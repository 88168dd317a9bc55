package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.internal.channels.Presence;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.sandbox.Sender;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The one way in for messages, from every transport and command, and from functions. It never blocks. */
public final class Publishing {
    private final Deployments deployments;
    private final Invoker invoker;
    private final Committer committer;
    private final Repeats repeats;
    private final MemoryAccount.Holder memory;
    private final InlineSteps inlineSteps = new InlineSteps();
    private final CheckQueue queue;
    private final Turns turns = new Turns();

    Publishing(Deployments deployments, Invoker invoker, Committer committer, Repeats repeats, Services services) {
        this.repeats = repeats;
        this.memory = services.memory().newHolder(MemoryAccount.Use.REQUESTS);
        this.deployments = deployments;
        this.invoker = invoker;
        this.committer = committer;
        this.queue = new CheckQueue(services.workers());
    }

    /**
     * Cancelling the result drops the message if it is waiting for a worker just then, to have a schema or a {@code when}
     * decided. At any other time the message goes on.
     */
    public CompletableFuture<Receipt> publish(Publication publication) {
        return publish(publication, invoker.firstEvent(), null);
    }

    /** {@code watcher} also sees all that follows from it, and its After functions go ahead of any backlog. */
    public CompletableFuture<Receipt> publish(Publication publication, Observer watcher) {
        return publish(publication, invoker.firstEvent().watchedBy(watcher), null);
    }

    /** For a source, which accounts for the message's memory itself, and commits in an order of its own. */
    public CompletableFuture<Receipt> publishThrough(CommitGate gate, Publication publication) {
        Refusal problem = publication.problem();
        return problem != null
                ? completedFuture(problem)
                : start(publication, invoker.firstEvent(), null, new MessageChecks(inlineSteps, queue, true), gate);
    }

    private CompletableFuture<Receipt> start(
            Publication publication,
            Lineage lineage,
            @Nullable Object line,
            MessageChecks checks,
            @Nullable CommitGate gate) {
        return deployments.using(
                deployment -> new PublishOperation(
                                deployment, invoker, committer, checks, turns.in(line), publication, lineage, gate)
                        .start(),
                refusal -> refusal);
    }

    /** {@code function} is the one that sends it, if any does. */
    CompletableFuture<Receipt> publish(Publication publication, Lineage lineage, @Nullable String function) {
        Refusal problem = publication.problem();
        if (problem != null) {
            return completedFuture(problem);
        }
        Object line = lineOf(publication, function);
        // A line has one message with the workers at a time, and whoever sent it may be unable to send it again.
        MessageChecks checks = new MessageChecks(inlineSteps, queue, line == null);
        Supplier<CompletableFuture<Receipt>> operation = () -> start(publication, lineage, line, checks, null);
        String key = publication.storedKey();
        CompletableFuture<Receipt> work = key == null ? operation.get() : repeats.once(key, publication, operation);
        if (work.isDone()) {
            return work;
        }
        if (function == null) {
            // A client that leaves frees its request, but its message is still on its way.
            MemoryAccount.Reservation room = memory.charge(publication.sizeInBytes());
            var _ = work.whenComplete((_, _) -> room.close());
        }
        // The caller gets a copy: cancelling the original would skip the release of the deployment.
        CompletableFuture<Receipt> answer = work.copy();
        var _ = answer.whenComplete((_, _) -> {
            if (answer.isCancelled()) {
                checks.withdraw();
            }
        });
        return answer;
    }

    /**
     * What a message shares with those that it must not overtake. Clients keep their order by waiting for each answer,
     * but functions and presence do not wait.
     */
    private static @Nullable Object lineOf(Publication publication, @Nullable String function) {
        if (function != null) {
            return List.of(function);
        }
        return publication.verb() == Verb.PRESENCE ? publication.channel() : null;
    }

    /** Sends presence events to subscribers and to after-presence functions. */
    public Presence.Announcer announcer(Sender sender) {
        return (channel, event) -> publish(Publication.ofPresence(channel, event, sender));
    }
}
