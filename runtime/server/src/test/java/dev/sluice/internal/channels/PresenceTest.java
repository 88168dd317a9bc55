package dev.sluice.internal.channels;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.api.port.Channels.Occupant;
import dev.sluice.internal.sqlite.SqliteBackend;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Table;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.Stores;
import dev.sluice.testing.TestClock;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two instances over one table stand for two nodes. */
class PresenceTest {
    private static final Duration MINUTE = Duration.ofMinutes(1);

    private final TestClock clock = new TestClock();
    private final List<String> events = new CopyOnWriteArrayList<>();
    private final Presence.Announcer announcer = (channel, json) -> {
        JsonNode event = Scripts.tree(json.toString());
        events.add("%s %s %s %s%s"
                .formatted(
                        channel,
                        event.get("action").asText(),
                        event.get("uuid").asText(),
                        event.get("occupancy"),
                        event.path("data")));
        return CompletableFuture.allOf();
    };

    private Backend backend;
    private Table table;
    private Presence presence;

    @BeforeEach
    void open(@TempDir Path data) {
        backend = SqliteBackend.open(data, Stores.settings(clock));
        table = backend.table(Presence.TABLE);
        presence = Presence.load(table, clock);
    }

    @AfterEach
    void close() {
        backend.close();
    }

    private CompletableFuture<Void> beat(Presence node, String user) {
        return node.heartbeat("c", user, MINUTE, null, announcer);
    }

    @Test
    void theBoundCountsJoinsThatAreStillOnTheirWay() {
        Presence small = new Presence(table, clock, 50_000);

        List<CompletableFuture<Void>> joins =
                IntStream.range(0, 500).mapToObj(i -> beat(small, "user" + i)).toList();
        joins.forEach(join -> await(join.exceptionally(_ -> null)));

        assertThat(small.bytes()).isBetween(1L, 50_000L);
        assertThat(joins)
                .filteredOn(CompletableFuture::isCompletedExceptionally)
                .hasSizeGreaterThan(300)
                .allSatisfy(join -> assertThat(join.exceptionNow()).hasMessageContaining("presence is full"));
    }

    @Test
    void onlyChangesAreAnnounced() {
        Json state = Json.parse("{\"a\":1}");
        await(beat(presence, "ann"));
        await(beat(presence, "ann"));
        await(beat(presence, "b,ob"));
        await(presence.setState("c", "ann", state, announcer));
        await(presence.heartbeat("c", "ann", MINUTE, state, announcer));
        await(presence.leave("c", "ann", announcer));
        await(presence.leave("c", "ann", announcer));

        assertThat(events)
                .containsExactly("c join ann 1", "c join b,ob 2", "c state-change ann 2{\"a\":1}", "c leave ann 1");
        assertThat(presence.state("c", "ann")).isEmpty();
        assertThat(Presence.load(table, clock).occupants("c")).containsExactly(new Occupant("b,ob", Optional.empty()));
    }

    @Test
    void stateSetBeforeJoiningComesWithTheJoinOrLapsesQuietly() {
        await(presence.setState("c", "ann", Json.parse("{\"a\":1}"), announcer));
        await(presence.setState("d", "ann", Json.parse("{\"a\":2}"), announcer));
        assertThat(presence.occupied()).isEmpty();
        events.clear();

        await(beat(presence, "ann"));
        clock.advance(Presence.DEFAULT_TIMEOUT);
        await(presence.sweep(announcer));

        assertThat(events).containsExactly("c join ann 1{\"a\":1}", "c timeout ann 0");
        assertThat(await(table.list("", "", 10))).isEmpty();
    }

    @Test
    void frequentHeartbeatsAreRarelyWrittenYetNeverTimeOutEarly() {
        List<String> writes = new CopyOnWriteArrayList<>();
        table.watch(writes::add);
        for (int second = 0; second < 64; second++) {
            await(beat(presence, "ann"));
            clock.advance(Duration.ofSeconds(1));
        }
        assertThat(writes).hasSize(4);

        clock.advance(Duration.ofSeconds(58));
        await(presence.sweep(announcer));
        assertThat(presence.occupiedBy("ann")).containsExactly("c");

        clock.advance(Duration.ofSeconds(16));
        await(presence.sweep(announcer));
        assertThat(events).containsExactly("c join ann 1", "c timeout ann 0");
    }

    @Test
    void callsThatOverlapApplyInOrder() {
        List<CompletableFuture<Void>> calls = IntStream.range(0, 200)
                .mapToObj(i -> i % 2 == 0 ? beat(presence, "ann") : presence.leave("c", "ann", announcer))
                .toList();
        calls.forEach(call -> await(call));

        assertThat(events)
                .isEqualTo(IntStream.range(0, 200)
                        .mapToObj(i -> i % 2 == 0 ? "c join ann 1" : "c leave ann 0")
                        .toList());
    }

    @Test
    void ofTwoNodesOnlyOneAnnouncesEachEvent() {
        Presence other = Presence.load(table, clock);
        IntStream.range(0, 600)
                .mapToObj(i -> CompletableFuture.allOf(beat(presence, "u" + i), beat(other, "u" + i)))
                .toList()
                .forEach(both -> await(both));
        assertThat(Presence.load(table, clock).occupants("c")).hasSize(600);

        await(other.leave("c", "u0", announcer));
        clock.advance(MINUTE.multipliedBy(2));
        await(CompletableFuture.allOf(presence.sweep(announcer), other.sweep(announcer)));

        assertThat(events).filteredOn(event -> event.contains("join")).hasSize(600);
        assertThat(events).filteredOn(event -> event.contains("leave")).hasSize(1);
        assertThat(events).filteredOn(event -> event.contains("timeout")).hasSize(599);
    }
}
