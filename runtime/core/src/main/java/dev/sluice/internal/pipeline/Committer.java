package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.Commits;
import dev.sluice.internal.store.Timetokens;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Stores a message that has passed its Before functions, with the jobs that it causes. */
final class Committer {
    private final Commits commits;
    private final AfterWork afterWork;
    private final Eviction eviction;
    private final Timetokens unstoredTimetokens;

    Committer(Services services, AfterWork afterWork, Eviction eviction) {
        this.commits = services.backend().commits();
        this.afterWork = afterWork;
        this.eviction = eviction;
        this.unstoredTimetokens = new Timetokens(services.clock(), 0);
    }

    /** For a message that no After function or window wants. */
    CompletableFuture<Commits.Committed> commit(Commit commit) {
        return commit.message() == null && commit.key() == null
                ? completedFuture(new Commits.Committed(unstoredTimetokens.next(), true, List.of()))
                : eviction.withRoom(() -> commits.commit(commit));
    }

    CompletableFuture<Commits.Committed> commit(
            Commit commit, List<AfterWork.Target> targets, Event.Message event, Lineage lineage) {
        return eviction.withRoom(() -> afterWork.commit(commit, targets, event, lineage));
    }
}
