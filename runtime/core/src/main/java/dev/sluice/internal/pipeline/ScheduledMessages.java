package dev.sluice.internal.pipeline;

import dev.sluice.api.Json;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.concurrent.LogThrottle;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.text.Printable;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes scheduled messages. Each is a job whose lane is its id, and which the message's own commit completes. */
public final class ScheduledMessages implements JobHandler {
    /** What their jobs and dead letters are listed under. No function can have this name. */
    public static final String NAME = "sluice:scheduler";

    private static final Logger LOG = LoggerFactory.getLogger(ScheduledMessages.class);
    private static final int RETRIES = 3;
    private static final Duration SUSPENSION_DELAY = Duration.ofSeconds(1);

    private final Invoker invoker;
    private final LogThrottle warnings = new LogThrottle(Duration.ofSeconds(10));

    ScheduledMessages(Invoker invoker) {
        this.invoker = invoker;
    }

    static Jobs.Task taskOf(String id, Publication publication, Lineage lineage) {
        Event.Message event = new Event.Message(
                Verb.PUBLISH.toString(),
                publication.channel(),
                publication.message(),
                false,
                publication.senderWithMeta());
        return new Jobs.Task(NAME, publication.message(), new StoredEvent(event, lineage, null).context(), id);
    }

    @Override
    public @Nullable Integer concurrency() {
        return null;
    }

    @Override
    public int retries() {
        return RETRIES;
    }

    @Override
    public CompletableFuture<JobEnd> run(Jobs.Job job) {
        StoredEvent stored = StoredEvent.of(job.task());
        String meta = stored.event().sender().params().get(Publication.META_PARAM);
        Publication publication = new Publication(
                Verb.PUBLISH,
                stored.event().channel(),
                job.task().message(),
                meta == null ? Publisher.Options.NONE : Publisher.Options.NONE.withMeta(Json.trusted(meta)),
                Sender.LOCAL,
                job);
        return invoker.outbox()
                .publish(publication, stored.resume(invoker.firstEvent()).delivering(job.id()), NAME)
                .thenApply(receipt -> switch (receipt) {
                    case Receipt.Accepted accepted -> {
                        // Nothing is stored if the job was cancelled or replaced meanwhile.
                        if (!accepted.isRepeat()) {
                            invoker.firstEvent().observer().cameDue(publication);
                        }
                        yield new JobEnd.Completed();
                    }
                    // One channel's function must not hold up the messages of all the others.
                    case Refusal refusal
                    when refusal.reason() == Refusal.Reason.SUSPENDED -> new JobEnd.Postponed(SUSPENSION_DELAY);
                    case Refusal refusal -> new JobEnd.Ran(outcomeOf(refusal));
                });
    }

    private Outcome outcomeOf(Refusal refusal) {
        if (refusal.reason() == Refusal.Reason.ABORTED) {
            return new Outcome.Aborted(refusal.message());
        } else if (refusal.mayPassLater()) {
            return new Outcome.Failed(Outcome.Cause.UNAVAILABLE, refusal.message());
        }
        if (warnings.mayLog()) {
            LOG.warn(
                    "A scheduled message was refused, and becomes a dead letter of {} if that goes on: {}",
                    NAME,
                    Printable.of(refusal.message()));
        }
        return new Outcome.Failed(Outcome.Cause.BAD_RESULT, refusal.message());
    }
}
