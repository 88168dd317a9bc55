package dev.sluice.internal.redis;

import static dev.sluice.testing.Futures.await;
import static dev.sluice.testing.Waiting.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Json;
import dev.sluice.internal.channels.Delivery;
import dev.sluice.internal.channels.Hub;
import dev.sluice.internal.channels.LogSubscription;
import dev.sluice.internal.channels.Presence;
import dev.sluice.internal.channels.Subscriber;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.names.ChannelSet;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoreFullException;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.testing.RedisProcess;
import dev.sluice.testing.Relay;
import dev.sluice.testing.Stores;
import dev.sluice.testing.TestClock;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One node reaches Redis through a relay that fails, and another reaches it directly. */
class RedisOutageTest {
    private static final Duration DAY = Duration.ofDays(1);
    private static final Json ONE = Json.parse("1");

    private final TestClock clock = new TestClock();
    private RedisProcess redis;
    private Relay relay;
    private RedisBackend node;
    private RedisBackend other;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        redis = RedisProcess.durable(folder);
        relay = new Relay(redis.port());
        node = RedisBackend.open(
                RedisAddress.parse("redis://127.0.0.1:" + relay.port()), Stores.settings(clock), clock);
        other = RedisBackend.open(RedisAddress.parse(redis.url()), Stores.settings(clock), clock);
    }

    @AfterEach
    void stop() throws IOException {
        node.close();
        other.close();
        relay.close();
        redis.close();
    }

    private static long append(Backend backend, int body) {
        return await(Stores.append(
                backend,
                new StoredMessage(StoredMessage.Kind.MESSAGE, "c", Json.parse("" + body), null, null, true),
                DAY));
    }

    private void cut() {
        relay.cut();
        assertThatThrownBy(() -> await(node.pulse())).hasMessageContaining("Redis cannot be reached");
    }

    private void mend() {
        relay.mend();
        awaitReady(node);
    }

    /** A pulse of its own spares the wait for the regular one. */
    private static void awaitReady(RedisBackend backend) {
        until(() -> await(backend.pulse().handle((_, failure) -> failure == null)) && backend.isReady());
    }

    @Test
    void aLostReplyIsAskedForAgainAndNothingAppliesTwice() {
        CompletableFuture<byte[]> step = relay.loseReplyTo("increment");
        assertThat(await(node.keyValue().increment("n", 1))).isEqualTo(1);
        CompletableFuture<byte[]> publish = relay.loseReplyTo("commit");
        long timetoken = append(node, 1);
        CompletableFuture<byte[]> unsent = relay.intercept("increment");
        assertThat(await(node.keyValue().increment("n", 1))).isEqualTo(2);

        assertThat(List.of(step, publish, unsent)).allMatch(CompletableFuture::isDone);
        assertThat(await(other.keyValue().counter("n"))).isEqualTo(2);
        assertThat(await(other.messages().read(new MessageLog.Query(ChannelSet.of("c"), 0, 10, true)))
                        .entries())
                .extracting(Entry::timetoken)
                .containsExactly(timetoken);
    }

    @Test
    void aClaimWhoseReplyIsLostStillGivesItsJobs() {
        Jobs.Task task = new Jobs.Task("f", Json.parse("[\"é\"]"), ONE);
        Jobs.Job job = Stores.addJob(other, task, false);
        CompletableFuture<byte[]> fault = relay.loseReplyTo("claim");

        assertThat(await(node.jobs().claim("f", 10))).containsExactly(job);
        assertThat(fault).isDone();
    }

    @Test
    void aStepThatWasGivenUpOnIsNotSentAgain() {
        relay.cutAtNextFault();
        var _ = relay.loseReplyTo("increment");

        assertThatThrownBy(() -> await(node.keyValue().increment("n", 1))).hasCauseInstanceOf(StoreException.class);
        mend();

        assertThat(await(node.keyValue().counter("n"))).isEqualTo(1);
    }

    @Test
    void aWriteThatArrivesAfterItWasGivenUpOnDoesNotUndoALaterOne() throws IOException {
        relay.cutAtNextFault();
        CompletableFuture<byte[]> delayed = relay.intercept("\"old\"");
        assertThatThrownBy(() -> await(node.keyValue().set("k", Json.parse("\"old\""), DAY)))
                .hasCauseInstanceOf(StoreException.class);
        mend();
        await(node.keyValue().set("k", ONE, DAY));

        try (Socket late = new Socket(InetAddress.getLoopbackAddress(), redis.port())) {
            late.getOutputStream().write(await(delayed));
            assertThat(new BufferedReader(new InputStreamReader(late.getInputStream(), UTF_8)).readLine())
                    .startsWith("-NOTOPEN");
        }
        assertThat(await(node.keyValue().get("k"))).contains(ONE);
    }

    @Test
    void theFollowerMissesNothingWhenCutOffOrWhenRedisIsKilled() throws InterruptedException {
        BlockingQueue<Entry> followed = new LinkedBlockingQueue<>();
        node.messages().follow(followed::addAll);
        List<Long> acknowledged = new ArrayList<>(List.of(append(node, 0)));

        cut();
        assertThat(node.isReady()).isFalse();
        assertThat(node.messages().mark()).isCompletedExceptionally();
        acknowledged.add(append(other, 1));
        redis.kill();
        redis.start();
        awaitReady(other);
        acknowledged.add(append(other, 2));
        mend();
        acknowledged.add(append(node, 3));

        for (long timetoken : acknowledged) {
            assertThat(followed.take().timetoken()).isEqualTo(timetoken);
        }
    }

    @Test
    void aSubscriberIsToldOfWhatExpiredWhileItsNodeWasCutOff() throws InterruptedException {
        BlockingQueue<String> told = new LinkedBlockingQueue<>();
        Subscriber subscriber = new Subscriber() {
            @Override
            public CompletableFuture<?> deliver(List<Delivery> deliveries) {
                deliveries.forEach(
                        each -> told.add(each.entry().message().body().toString()));
                return CompletableFuture.allOf();
            }

            @Override
            public void missed(long cursor) {
                told.add("gap");
            }

            @Override
            public void ended(Ending reason) {
                told.add(reason.name());
            }
        };
        try (ExecutorService executor = Executors.newSingleThreadExecutor()) {
            MemoryAccount memory = MemoryAccount.ofHeap();
            Hub hub = new Hub(node.messages(), memory);
            append(node, 1);
            LogSubscription subscription = await(executor.submit(() -> hub.subscribe(
                    0,
                    new LogSubscription.Terms(
                            ChannelSet.of("c"),
                            LogSubscription.NO_END,
                            memory.newHolder(MemoryAccount.Use.WRITES),
                            executor,
                            subscriber))));
            assertThat(told.take()).isEqualTo("1");

            cut();
            append(other, 2);
            clock.advance(DAY);
            await(other.sweep());
            append(other, 3);
            mend();

            assertThat(List.of(told.take(), told.take())).containsExactly("gap", "3");
            executor.execute(subscription::close);
        }
    }

    @Test
    void aRedisThatSaysNothingIsTakenToBeDown() {
        relay.fallSilent();

        assertThatThrownBy(() -> append(node, 1)).hasMessageContaining("Redis cannot be reached");
        assertThat(node.isReady()).isFalse();
        cut();
        mend();
        assertThat(append(node, 2)).isPositive();
    }

    @Test
    void presenceCatchesUpWithChangesWhoseNoticesAreGone() {
        Presence here = Presence.load(node.table(Presence.TABLE), clock);
        Presence there = Presence.load(other.table(Presence.TABLE), clock);
        Presence.Announcer silent = (_, _) -> CompletableFuture.allOf();
        await(there.heartbeat("old", "ann", DAY, null, silent));
        until(() -> here.occupied().equals(List.of("old")));

        cut();
        await(there.leave("old", "ann", silent));
        await(there.heartbeat("new", "ann", DAY, null, silent));
        redis.command("XTRIM {sluice}:changes MAXLEN 0");
        assertThat(here.occupied()).containsExactly("old");
        mend();

        until(() -> here.occupied().equals(List.of("new")));
    }

    @Test
    void aRunThatFailsDuringAnOutageIsNotHeldAgainstItsJob() {
        Jobs.Task task = new Jobs.Task("f", ONE, ONE);
        Jobs.Job job = Stores.addJob(node, task, true);
        cut();
        mend();

        await(node.jobs().bury(job.withFailures(1), "Redis cannot be reached"));

        clock.advance(Duration.ofSeconds(1));
        assertThat(await(other.jobs().claim("f", 1))).containsExactly(job);
    }

    @Test
    void aRedisThatIsOverItsMaxmemoryIsStillOpenedReadAndSwept() {
        append(node, 1);
        redis.command("CONFIG SET maxmemory 1");

        assertThatThrownBy(() -> append(node, 2)).hasCauseInstanceOf(StoreFullException.class);
        node.close();
        node = RedisBackend.open(RedisAddress.parse(redis.url()), Stores.settings(clock), clock);
        assertThat(node.space().isFullFor(Space.Writer.CLIENT)).isTrue();
        assertThat(await(node.messages().mark())).isPositive();
        List<Item> exported = new ArrayList<>();
        RedisAddress.parse(redis.url()).read(exported::add);
        assertThat(exported).hasSize(2);
        assertThat(await(node.messages().read(new MessageLog.Query(ChannelSet.of("c"), 0, 10, true)))
                        .entries())
                .hasSize(1);
        clock.advance(DAY);
        await(node.sweep());
        assertThat(redis.command("XLEN {sluice}:order")).isEqualTo(":0");

        redis.command("CONFIG SET maxmemory 0");
        awaitReady(node);
        assertThat(append(node, 3)).isPositive();
    }

    @Test
    void timetokensStillRiseAfterRedisHasLostItsDataAndItsScripts() throws InterruptedException {
        BlockingQueue<Entry> followed = new LinkedBlockingQueue<>();
        node.messages().follow(followed::addAll);
        long before = append(node, 1);
        assertThat(followed.take().timetoken()).isEqualTo(before);
        other.close();

        redis.command("FLUSHALL");
        redis.command("SCRIPT FLUSH");
        clock.advance(Duration.ofHours(-1));
        awaitReady(node);

        long after = append(node, 2);
        assertThat(after).isGreaterThan(before);
        assertThat(followed.take().timetoken()).isEqualTo(after);
    }
}
