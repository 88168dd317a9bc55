package dev.sluice.internal.pipeline;

import dev.sluice.internal.channels.Presence;
import dev.sluice.internal.sandbox.Sender;
import java.util.concurrent.CompletableFuture;

/** The one way in for messages, from every transport and command, and from functions. It never blocks. */
public final class Publishing {
    private final Deployments deployments;
    private final Invoker invoker;
    private final Committer committer;

    Publishing(Deployments deployments, Invoker invoker, Committer committer) {
        this.deployments = deployments;
        this.invoker = invoker;
        this.committer = committer;
    }

    public CompletableFuture<Receipt> publish(Publication publication) {
        return publish(publication, invoker.firstEvent());
    }

    /** {@code watcher} also sees all that follows from it, and its After functions go ahead of any backlog. */
    public CompletableFuture<Receipt> publish(Publication publication, Observer watcher) {
        return publish(publication, invoker.firstEvent().watchedBy(watcher));
    }

    CompletableFuture<Receipt> publish(Publication publication, Lineage lineage) {
        return deployments.using(
                deployment -> new PublishOperation(deployment, invoker, committer, publication, lineage).start(),
                refusal -> refusal);
    }

    /** Sends presence events to subscribers and to after-presence functions. */
    public Presence.Announcer announcer(Sender sender) {
        return (channel, event) -> publish(Publication.ofPresence(channel, event, sender));
    }
}
