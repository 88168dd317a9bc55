package dev.sluice.testing;

import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.Commits;
import dev.sluice.internal.store.Durability;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreSettings;
import dev.sluice.internal.store.StoredMessage;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Short ways to put things into a backend. */
public final class Stores {
    private Stores() {}

    public static StoreSettings settings(InstantSource clock) {
        return StoreSettings.of(Durability.PROCESS, clock);
    }

    public static CompletableFuture<Long> append(Backend backend, StoredMessage message, Duration retention) {
        return backend.commits().commit(Commit.of(message, retention)).thenApply(Commits.Committed::timetoken);
    }

    /** Of jobs, with no message. */
    public static Commit commitOf(Jobs.Addition... additions) {
        return new Commit(null, Duration.ZERO, List.of(additions), Space.Writer.CLIENT, null, null);
    }

    public static Jobs.Job addJob(Backend backend, Jobs.Task task, boolean claimed) {
        Commits.Committed added = Futures.await(backend.commits().commit(commitOf(new Jobs.Addition(task, claimed))));
        return new Jobs.Job(added.jobs().getFirst().id(), task, 0, added.timetoken(), null);
    }
}
