package dev.sluice.internal.store.memory;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Json;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendAddress;
import dev.sluice.internal.store.BackendContract;
import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.Commits;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoreException;
import dev.sluice.testing.Stores;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MemoryBackendTest extends BackendContract {
    private static final String KILOBYTE = '"' + "x".repeat(998) + '"';

    @Override
    protected Backend open() {
        return BackendAddress.parse("memory:").open(Stores.settings(clock));
    }

    /** Its data ends with it, so what the contract expects after a restart must hold without one. */
    @Override
    protected void reopen() {}

    /** There is no next server for the claims to pass to. */
    @Test
    @Override
    protected void aJobIsClaimedOnceAndOutlivesItsMessageAndItsServer() {
        addJobs(true, "f");
        Commits.Committed waiting = addJobs(false, "f", "g");
        clock.advance(DAY);

        assertThat(bodies("c")).isEmpty();
        assertThat(claimIds("f")).containsExactly(waiting.jobs().getFirst().id());
        assertThat(claimIds("f")).isEmpty();
        assertThat(backend.jobs().counts()).isEqualTo(Map.of("f", new Jobs.Counts(2, 0), "g", new Jobs.Counts(1, 0)));
    }

    @Test
    void aFullHistoryDropsItsOldestAndReportsTheGap() {
        backend = new MemoryBackend(clock, 10_000);
        long first = append("c", KILOBYTE);
        List<Long> later =
                IntStream.range(0, 20).mapToObj(_ -> append("c", KILOBYTE)).toList();

        MessageLog.Page page = read("c", first, 100, true);
        assertThat(page.hasGap()).isTrue();
        assertThat(page.entries()).extracting(Entry::timetoken).isEqualTo(later.subList(13, 20));
        assertThat(read("c", later.get(12), 100, true).hasGap()).isFalse();
    }

    @Test
    void aFullBacklogRefusesTheMessageTooAndMakesRoomAsJobsEnd() {
        backend = new MemoryBackend(clock, 2000);
        Jobs jobs = backend.jobs();
        List<Jobs.Addition> job =
                List.of(new Jobs.Addition(new Jobs.Task("f", Json.parse(KILOBYTE), Json.NULL), false));
        await(backend.commits().commit(Commit.of(message("c", "1"), DAY).withJobs(job)));

        assertThatThrownBy(() -> await(backend.commits()
                        .commit(Commit.of(message("c", "2"), DAY).withJobs(job))))
                .hasCauseInstanceOf(StoreException.class)
                .hasMessageContaining("backlog");
        await(jobs.complete(await(jobs.claim("f", 1)).getFirst()));
        await(backend.commits().commit(Commit.of(message("c", "3"), DAY).withJobs(job)));
        assertThat(bodies("c")).containsExactly("1", "3");
    }
}
