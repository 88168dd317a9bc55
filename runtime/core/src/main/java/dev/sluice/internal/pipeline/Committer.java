package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.internal.store.Timetokens;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Stores a message that has passed its Before functions, and sees to its After functions. */
final class Committer {
    private final MessageLog log;
    private final Invoker invoker;
    private final @Nullable AfterWork afterWork;
    private final Timetokens unstoredTimetokens;

    /** With no {@code afterWork}, After functions run once and nothing is kept of them. */
    Committer(Services services, Invoker invoker, @Nullable AfterWork afterWork) {
        this.log = services.log();
        this.invoker = invoker;
        this.afterWork = afterWork;
        this.unstoredTimetokens = new Timetokens(services.clock(), 0);
    }

    /** Gives the timetoken of a message that no After function wants. It is null for a fire, which is not stored. */
    CompletableFuture<Long> commit(@Nullable StoredMessage message, Duration retention) {
        return message == null ? completedFuture(unstoredTimetokens.next()) : log.append(message, retention);
    }

    /** The same, and has each of the functions run on the event. */
    CompletableFuture<Long> commit(
            @Nullable StoredMessage message,
            Duration retention,
            List<DeployedFunction> after,
            Event.Message event,
            Lineage lineage) {
        if (afterWork != null) {
            return afterWork
                    .commit(after, event, lineage, message, retention)
                    .thenApply(timetoken -> message == null ? unstoredTimetokens.next() : timetoken);
        }
        return commit(message, retention).thenApply(timetoken -> {
            after.forEach(function -> invoker.invoke(function, event, lineage));
            return timetoken;
        });
    }
}
