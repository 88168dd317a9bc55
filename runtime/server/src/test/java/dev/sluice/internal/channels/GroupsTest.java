package dev.sluice.internal.channels;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Json;
import dev.sluice.internal.sqlite.SqliteBackend;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.memory.MemoryTable;
import dev.sluice.testing.Stores;
import dev.sluice.testing.TestClock;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GroupsTest {
    private final Groups groups = new Groups(new MemoryTable(), () -> Space.UNLIMITED);

    @Test
    void twoNodesAddingAtOnceLoseNothing(@TempDir Path data) {
        try (Backend backend = SqliteBackend.open(data, Stores.settings(new TestClock()))) {
            List<Groups> nodes = List.of(
                    new Groups(backend.table("g"), () -> Space.UNLIMITED),
                    new Groups(backend.table("g"), () -> Space.UNLIMITED));
            IntStream.range(0, 200)
                    .mapToObj(i -> nodes.get(i % 2).add("g", List.of("c" + i)))
                    .toList()
                    .forEach(added -> await(added));

            assertThat(await(nodes.getFirst().channels("g"))).hasSize(200);
        }
    }

    @Test
    void anAdditionOverTheLimitChangesNothing() {
        await(groups.add("g", List.of("a")));
        List<String> many =
                IntStream.range(0, Groups.MAX_CHANNELS).mapToObj(i -> "c" + i).toList();

        assertThatThrownBy(() -> await(groups.add("g", many))).hasMessageContaining("would have 2001 channels");
        assertThat(await(groups.channels("g"))).containsExactly("a");
    }

    @Test
    void aGroupExistsWhileItHasAChannel() {
        IntStream.range(0, 501).forEach(i -> await(groups.add("g" + i, List.of("a"))));
        await(groups.remove("g7", List.of("a")));

        assertThat(await(groups.names())).hasSize(500).doesNotContain("g7");
    }

    @Test
    void aWatcherHearsOfRealChangesUntilItStops() {
        AtomicInteger changes = new AtomicInteger();
        Runnable stop = groups.watch("g", changes::incrementAndGet);
        await(groups.add("g", List.of("a")));
        await(groups.add("g", List.of("a")));
        await(groups.add("other", List.of("a")));
        stop.run();
        await(groups.delete("g"));

        assertThat(changes).hasValue(1);
    }

    @Test
    void aListingIsBounded() {
        MemoryTable table = new MemoryTable();
        IntStream.rangeClosed(0, 100_000)
                .forEach(i -> table.put("g" + i, Json.parse("[\"c\"]")).join());

        assertThatThrownBy(
                        () -> new Groups(table, () -> Space.UNLIMITED).names().join())
                .hasMessageContaining("too many to list");
    }
}
