package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Publisher;
import dev.sluice.api.port.Scheduler;
import dev.sluice.internal.names.Identifier;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.store.Jobs;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The scheduler port of one run. {@code nextHop} throws if the run may cause no more events on a channel. */
record FunctionScheduler(Services services, Run run, Lineage lineage, Consumer<String> nextHop, Runnable onStoreFailure)
        implements Scheduler {
    static final long MAX_WAITING = 10_000_000;

    private static final Duration FURTHEST = Duration.ofDays(3653);

    @Override
    public CompletableFuture<Void> publishAfter(Message message, Duration delay) {
        Duration wait = delay.isNegative() ? Duration.ZERO : delay;
        return wait.compareTo(FURTHEST) > 0
                ? tooFar()
                : schedule(message, services.clock().instant().plus(wait), new Jobs.Due(wait.toMillis(), false));
    }

    @Override
    public CompletableFuture<Void> publishAt(Message message, Instant time) {
        Instant now = services.clock().instant();
        Instant due = time.isBefore(now) ? now : time;
        return due.isAfter(now.plus(FURTHEST))
                ? tooFar()
                : schedule(message, due, new Jobs.Due(due.toEpochMilli(), true));
    }

    private static CompletableFuture<Void> tooFar() {
        return failedFuture(new ModuleException("RangeError", "a message can be scheduled up to 10 years ahead"));
    }

    private CompletableFuture<Void> schedule(Message message, Instant time, Jobs.Due due) {
        Publication publication = new Publication(
                Verb.PUBLISH,
                message.channel(),
                message.message(),
                message.meta().map(Publisher.Options.NONE::withMeta).orElse(Publisher.Options.NONE),
                Sender.LOCAL);
        Jobs jobs = services.backend().jobs();
        try {
            checkId(message.id());
            Refusal refusal = publication.problem();
            if (refusal != null) {
                throw new ModuleException(refusal.message());
            } else if (jobs.counts()
                            .getOrDefault(ScheduledMessages.NAME, Jobs.Counts.NONE)
                            .backlog()
                    >= MAX_WAITING) {
                throw new ModuleException(MAX_WAITING + " scheduled messages are waiting already");
            } else if (!lineage.repeats(message.id())) {
                nextHop.accept(message.channel());
            }
        } catch (ModuleException e) {
            return failedFuture(e);
        }
        Jobs.Task task = ScheduledMessages.taskOf(message.id(), publication, lineage.scheduledAs(message.id()));
        return FunctionValues.notingFailure(jobs.schedule(task, due, lineage.delivery()), onStoreFailure)
                .thenRun(() -> lineage.observer().scheduled(run, new Scheduling(message.id(), publication, time)));
    }

    @Override
    public CompletableFuture<Boolean> cancel(String id) {
        try {
            checkId(id);
        } catch (ModuleException e) {
            return failedFuture(e);
        }
        return FunctionValues.notingFailure(
                        services.backend().jobs().cancel(ScheduledMessages.NAME, id, lineage.delivery()),
                        onStoreFailure)
                .thenApply(wasWaiting -> {
                    if (wasWaiting) {
                        lineage.observer().cancelled(run, id);
                    }
                    return wasWaiting;
                });
    }

    private static void checkId(String id) {
        String problem = Identifier.problem(id);
        if (problem != null) {
            throw new ModuleException("TypeError", "a scheduled message's id " + problem);
        }
    }
}
