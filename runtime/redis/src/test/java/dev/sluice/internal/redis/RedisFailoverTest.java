package dev.sluice.internal.redis;

import static dev.sluice.testing.Futures.await;
import static dev.sluice.testing.Waiting.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Json;
import dev.sluice.internal.concurrent.Resources;
import dev.sluice.internal.names.ChannelSet;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.testing.RedisProcess;
import dev.sluice.testing.Relay;
import dev.sluice.testing.Stores;
import dev.sluice.testing.TestClock;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real promotions, behind one address, under a Sentinel and in a cluster. */
class RedisFailoverTest {
    private static final Duration DAY = Duration.ofDays(1);

    private final Resources resources = new Resources();
    private final BlockingQueue<String> followed = new LinkedBlockingQueue<>();

    @TempDir
    Path folder;

    @AfterEach
    void stop() {
        resources.close();
    }

    private RedisProcess redis(String name, String... settings) {
        return resources.add(new RedisProcess(folder.resolve(name), settings));
    }

    private RedisBackend node(String url, InstantSource clock) {
        RedisBackend node = resources.add(
                RedisBackend.open(RedisAddress.parse(url), Stores.settings(InstantSource.system()), clock));
        node.messages()
                .follow(entries -> entries.forEach(
                        entry -> followed.add(entry.message().body().toString().strip())));
        node.messages().whenFollowerMisses(() -> followed.add("gap"));
        return node;
    }

    private static long append(Backend node, int number) {
        Json body = Json.parse(number + " ".repeat(10_000));
        return await(
                Stores.append(node, new StoredMessage(StoredMessage.Kind.MESSAGE, "c", body, null, null, true), DAY));
    }

    private static MessageLog.Page read(Backend node, long after) {
        return await(node.messages().read(new MessageLog.Query(ChannelSet.of("c"), after, 100, true)));
    }

    private static void awaitService(RedisBackend node) {
        until(() -> await(node.tryWrite().handle((_, failure) -> failure == null)) && node.isReady());
    }

    private static void awaitReplicaOf(RedisProcess primary) {
        until(() -> primary.command("EVAL \"return redis.call('INCR', '{sluice}:test')\" 0\r\nWAIT 1 100")
                .endsWith(":1"));
    }

    private void assertFollowed(Object... expected) throws InterruptedException {
        for (Object each : expected) {
            assertThat(followed.take()).isEqualTo(each.toString());
        }
    }

    @Test
    void everyConnectionLeavesAPrimaryThatHasBecomeAReplica() throws Exception {
        RedisProcess first = redis("first");
        RedisProcess second = redis("second");
        second.follow(first.port());
        awaitReplicaOf(first);
        Relay address = resources.add(new Relay(first.port()));
        RedisBackend node = node("redis://127.0.0.1:" + address.port(), null);
        append(node, 0);

        address.leadTo(second.port());
        first.command("FAILOVER");
        until(() -> first.command("ROLE").contains("connected"));
        // What the old primary has from here on would be stale.
        first.command("REPLICAOF 127.0.0.1 " + RedisProcess.freePort());
        IntStream.rangeClosed(1, 40).forEach(i -> append(node, i));

        assertFollowed(IntStream.rangeClosed(0, 40).boxed().toArray());
        assertThat(read(node, 0).entries()).hasSize(41);
        assertThatThrownBy(() -> node(first.url(), null)).hasMessageContaining("it is a replica");
    }

    @Test
    void aLostTailIsAGapForAllAndTimetokensStillRise() throws Exception {
        TestClock clock = new TestClock();
        RedisProcess first = redis("first");
        RedisProcess second = redis("second");
        second.follow(first.port());
        Relay address = resources.add(new Relay(first.port()));
        RedisBackend node = node("redis://127.0.0.1:" + address.port(), clock);
        long kept = append(node, 1);
        awaitReplicaOf(first);
        second.command("REPLICAOF NO ONE");
        clock.advance(Duration.ofSeconds(1));
        long lost = append(node, 2);
        assertFollowed(1, 2);
        first.kill();

        // A node that knows nothing of the lost message gets there first, and its clock is behind.
        try (RedisBackend fresh = RedisBackend.open(
                RedisAddress.parse(second.url()),
                Stores.settings(clock),
                InstantSource.offset(clock, Duration.ofHours(-1)))) {
            assertThat(append(fresh, 3)).isGreaterThan(lost);
            assertThat(read(fresh, lost).hasGap()).isTrue();
            address.leadTo(second.port());
            awaitService(node);

            assertFollowed("gap", 3);
            assertThat(List.of(read(fresh, kept), read(node, lost))).allMatch(MessageLog.Page::hasGap);
            assertThat(read(node, append(node, 4)).hasGap()).isFalse();
        }
    }

    @Test
    void withReplicasNothingIsAcknowledgedOrDeliveredThatAPromotionCanTakeBack() throws Exception {
        RedisProcess first = redis("first");
        RedisProcess second = redis("second");
        Relay replication = resources.add(new Relay(first.port()));
        second.follow(replication.port());
        awaitReplicaOf(first);
        Relay address = resources.add(new Relay(first.port()));
        RedisBackend node = node("redis://127.0.0.1:" + address.port() + "?replicas=1", null);
        long kept = append(node, 1);
        assertFollowed(1);
        await(node.pulse());
        await(node.tryWrite());

        replication.fallSilent();
        assertThatThrownBy(() -> append(node, 2)).hasMessageContaining("replica");
        second.command("REPLICAOF NO ONE");
        address.leadTo(second.port());
        first.kill();
        until(() -> await(node.keyValue().increment("n", 1).handle((_, failure) -> failure.toString()))
                .contains("fewer replicas"));
        assertThat(node.isReady()).isFalse();
        assertThat(read(node, 0).entries()).hasSize(1);
        try (RedisBackend fresh = RedisBackend.open(
                RedisAddress.parse(second.url() + "?replicas=1"), Stores.settings(InstantSource.system()), null)) {
            assertThat(read(fresh, 0).entries()).hasSize(1);
        }
        assertThat(await(node.keyValue().counter("n"))).isZero();
        first.start();
        first.follow(second.port());
        awaitService(node);
        append(node, 3);

        assertFollowed(3);
        assertThat(read(node, kept).hasGap()).isFalse();
    }

    @Test
    void aNodeGoesWhereTheSentinelsSayWhileTheOldPrimaryStillAnswers() throws Exception {
        RedisProcess first = redis("first");
        RedisProcess second = redis("second");
        second.follow(first.port());
        RedisProcess sentinel = resources.add(RedisProcess.sentinel(folder.resolve("sentinel"), first.port()));
        String hosts = "127.0.0.1:" + RedisProcess.freePort() + ",127.0.0.1:" + sentinel.port();
        RedisBackend node = node("redis+sentinel://" + hosts + "/main/2", null);
        append(node, 1);
        awaitReplicaOf(first);

        until(() -> sentinel.command("SENTINEL FAILOVER main").equals("+OK"));
        until(() -> {
            try {
                return second.command("CLIENT LIST").contains("cmd=xread");
            } catch (UncheckedIOException _) {
                // Sentinel disconnects all of the clients of a Redis that it promotes.
                return false;
            }
        });
        awaitService(node);
        append(node, 2);

        assertFollowed(1, 2);
        assertThat(second.command("SELECT 2\r\nXLEN {sluice}:order")).endsWith(":2");
        assertThatThrownBy(() -> node("redis+sentinel://" + hosts + "/other", null))
                .hasMessageContaining("cannot use Redis at redis+sentinel");
    }

    @Test
    void aNodeFollowsItsSlotThroughAMigrationAndAFailover() throws Exception {
        List<Integer> busPorts =
                Stream.generate(RedisProcess::freePort).limit(3).toList();
        List<RedisProcess> cluster = IntStream.range(0, 3)
                .mapToObj(i -> redis(
                        "node" + i,
                        "--cluster-enabled",
                        "yes",
                        "--cluster-port",
                        "" + busPorts.get(i),
                        "--cluster-require-full-coverage",
                        "no"))
                .toList();
        RedisProcess source = cluster.get(0);
        RedisProcess target = cluster.get(1);
        RedisProcess replica = cluster.get(2);
        String slot = source.command("CLUSTER KEYSLOT sluice").substring(1);
        source.command("CLUSTER ADDSLOTS " + slot);
        target.command("CLUSTER ADDSLOTS 0");
        IntStream.of(1, 2)
                .forEach(i -> source.command(
                        "CLUSTER MEET 127.0.0.1 " + cluster.get(i).port() + " " + busPorts.get(i)));
        until(() -> replica.command("CLUSTER REPLICATE " + idOf(target)).equals("+OK"));
        until(() -> cluster.stream()
                .allMatch(each -> each.command("CLUSTER INFO").matches("(?s).*state:ok.*assigned:2\\s.*")));
        // It is given a node that does not have the slot, and that will be killed.
        RedisBackend node = node(target.url(), null);
        append(node, 1);

        target.command("CLUSTER SETSLOT " + slot + " IMPORTING " + idOf(source));
        source.command("CLUSTER SETSLOT " + slot + " MIGRATING " + idOf(target));
        String keys = source.command("CLUSTER GETKEYSINSLOT " + slot + " 100")
                .lines()
                .filter(line -> line.startsWith("{"))
                .collect(Collectors.joining(" "));
        source.command("MIGRATE 127.0.0.1 " + target.port() + " \"\" 0 5000 KEYS " + keys);
        Stream.of(target, source).forEach(each -> each.command("CLUSTER SETSLOT " + slot + " NODE " + idOf(target)));
        awaitService(node);
        append(node, 2);
        assertThat(target.command("XLEN {sluice}:order")).isEqualTo(":2");

        until(() -> replica.command("READONLY\r\nXLEN {sluice}:order").endsWith(":2"));
        target.kill();
        replica.command("CLUSTER FAILOVER TAKEOVER");
        awaitService(node);
        append(node, 3);

        assertFollowed(1, 2, 3);
        assertThat(read(node("redis+cluster://127.0.0.1:" + target.port() + ",127.0.0.1:" + replica.port(), null), 0)
                        .entries())
                .hasSize(3);
    }

    private static String idOf(RedisProcess redis) {
        return redis.command("CLUSTER MYID").lines().toList().getLast();
    }
}
