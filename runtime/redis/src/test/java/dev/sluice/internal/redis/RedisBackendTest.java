package dev.sluice.internal.redis;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Json;
import dev.sluice.api.port.Channels.Span;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.names.ChannelSet;
import dev.sluice.internal.sqlite.SqliteBackend;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendContract;
import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.internal.store.Timetokens;
import dev.sluice.testing.RedisProcess;
import dev.sluice.testing.Stores;
import dev.sluice.testing.TestClock;
import dev.sluice.testing.Waiting;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RedisBackendTest extends BackendContract {
    private static final Jobs.Task TASK = new Jobs.Task("f", Json.parse("1"), Json.parse("{}"));
    private static final Jobs.Selection ALL = new Jobs.Selection(null, null);

    private static RedisProcess redis;

    private boolean opened;

    @BeforeAll
    static void startRedis(@TempDir Path folder) {
        redis = new RedisProcess(folder);
    }

    @AfterAll
    static void stopRedis() {
        redis.close();
    }

    @Override
    protected Backend open() {
        if (!opened) {
            redis.command("FLUSHALL");
        }
        opened = true;
        return nodeOn(clock);
    }

    private RedisBackend nodeOn(InstantSource clock) {
        return RedisBackend.open(RedisAddress.parse(redis.url()), settings(), clock);
    }

    @Override
    protected void startAfresh() {
        backend.close();
        opened = false;
        backend = open();
    }

    @Override
    protected void sweep() {
        await(((RedisBackend) backend).sweep());
    }

    private static void awaitAll(IntStream numbers, IntFunction<CompletableFuture<?>> call) {
        await(CompletableFuture.allOf(numbers.mapToObj(call).toArray(CompletableFuture<?>[]::new)));
    }

    @Test
    void twoNodesSeeOneOrderWhateverTheTime() throws InterruptedException {
        try (Backend other = nodeOn(InstantSource.offset(clock, Duration.ofMinutes(-5)))) {
            List<Backend> nodes = List.of(backend, other);
            List<BlockingQueue<Entry>> followed = List.of(new LinkedBlockingQueue<>(), new LinkedBlockingQueue<>());
            IntStream.range(0, 2).forEach(i -> nodes.get(i).messages().follow(followed.get(i)::addAll));

            // Together they are too large for one page.
            awaitAll(
                    IntStream.range(0, 600),
                    i -> Stores.append(
                            nodes.get(i % 2), message("c", "[" + i + " ".repeat(i % 50 < 2 ? 300_000 : 0) + "]"), DAY));

            MessageLog.Page first = read("c", 0, 1000, true);
            List<Entry> stored = new ArrayList<>(first.entries());
            stored.addAll(read("c", stored.getLast().timetoken(), 1000, true).entries());
            assertThat(stored)
                    .hasSize(600)
                    .extracting(Entry::timetoken)
                    .isSorted()
                    .doesNotHaveDuplicates();
            for (Entry entry : stored) {
                assertThat(List.of(followed.get(0).take(), followed.get(1).take()))
                        .containsOnly(entry);
            }
        }
    }

    @Test
    void timetokensKeepEveryDigitAndCarryIntoTheNextSecond() {
        clock.advance(Duration.ofNanos(999_999_800));
        long start = Timetokens.of(clock.instant());

        assertThat(List.of(append("c", "1"), append("c", "2"), append("c", "3"), append("c", "4")))
                .containsExactly(start, start + 1, start + 2, start + 3);
    }

    /** With few channels under a wildcard the script asks the index, and with many it walks the stream. */
    @Test
    void randomReadsAgreeWithSqlite(@TempDir Path folder) {
        Random random = new Random(1);
        try (Backend sqlite = SqliteBackend.open(folder, Stores.settings(clock))) {
            long start = Timetokens.of(clock.instant());
            awaitAll(IntStream.range(0, 3000), i -> {
                String channel = (i % 3 == 0 ? "few." + random.nextInt(5) : "many." + random.nextInt(400))
                        + (i % 11 == 0 ? "-pnpres" : "");
                StoredMessage message = new StoredMessage(
                        StoredMessage.Kind.MESSAGE, channel, Json.parse("" + i), null, null, i % 7 != 0);
                Duration retention = Duration.ofHours(i < 1500 ? 1 + random.nextInt(2) : 2);
                return CompletableFuture.allOf(
                        Stores.append(sqlite, message, retention), Stores.append(backend, message, retention));
            });
            clock.advance(Duration.ofHours(1));
            List<String> patterns = List.of(
                    "*",
                    "few.*",
                    "many.*",
                    "few.1",
                    "none.*",
                    "many.*-pnpres",
                    "few.*,many.7",
                    "few.0,few.1,few.2,few.3,many.1,many.2");

            for (int i = 0; i < 300; i++) {
                MessageLog.Query query = new MessageLog.Query(
                        ChannelSet.of(patterns.get(i % patterns.size()).split(",")),
                        List.of(0L, start + random.nextInt(3000), start + 2980).get(random.nextInt(3)),
                        List.of(1, 7, 100, 1000).get(random.nextInt(4)),
                        random.nextBoolean());

                assertThat(await(backend.messages().read(query)))
                        .as("query %d", i)
                        .isEqualTo(await(sqlite.messages().read(query)));
            }
        }
    }

    @Test
    void readingAChannelTakesNoMoreCommandsAsOthersGrow() {
        append("a.b", "1");
        List<Long> commands = new ArrayList<>();
        for (int others : new int[] {100, 5000}) {
            awaitAll(IntStream.range(0, others), i -> Stores.append(backend, message("other." + i, "0"), DAY));
            long before = redis.calls("hstrlen");

            assertThat(bodies("a.b")).containsExactly("1");
            assertThat(bodies("a.*")).containsExactly("1");
            assertThat(await(backend.messages()
                                    .history(new Span("a.b", 0, Long.MAX_VALUE), 10, false, MessageLog.MAX_PAGE_BYTES))
                            .entries())
                    .hasSize(1);
            commands.add(redis.calls("hstrlen") - before);
        }

        assertThat(commands).containsExactly(3L, 3L);
    }

    @Test
    void aRowHoldsTheLargestProject() {
        Json files = Json.trusted('"' + "x".repeat(Bundle.MAX_BYTES) + '"');

        await(backend.table("t").put("files", files));

        assertThat(await(backend.table("t").get("files")).orElseThrow().bytes().length)
                .isEqualTo(files.bytes().length);
    }

    @Test
    void aSweepFreesAllThatHasExpired() {
        awaitAll(
                IntStream.range(0, 1200),
                i -> CompletableFuture.allOf(
                        Stores.append(backend, message("c", "1" + " ".repeat(i == 0 ? 10_000 : 0)), DAY),
                        keyValue().set("k" + i, Json.parse("1"), DAY)));

        clock.advance(DAY);
        sweep();

        assertThat(redis.command("XLEN {sluice}:order")).isEqualTo(":0");
        assertThat(redis.command("KEYS *")).doesNotContain("records", "index", "expiries", "value");
    }

    @Test
    void aLiveNodeKeepsItsClaimAndOneThatLapsesPassesOn() {
        TestClock later = new TestClock();
        try (RedisBackend other = nodeOn(later)) {
            Jobs.Job job = Stores.addJob(backend, TASK, true);
            Stream.of(clock, later).forEach(each -> each.advance(RedisJobs.LEASE.minusSeconds(1)));
            await(((RedisBackend) backend).pulse());
            later.advance(RedisJobs.LEASE.minusSeconds(1));
            assertThat(await(other.jobs().claim("f", 10))).isEmpty();

            later.advance(Duration.ofSeconds(1));
            assertThat(await(other.jobs().claim("f", 10))).containsExactly(job);

            await(backend.jobs().bury(job, "from a node that has lost its claim"));
            assertThat(await(other.jobs().deadLetters(ALL, 0, 10))).isEmpty();
            await(other.jobs().complete(job));
            await(((RedisBackend) backend).pulse());
            assertThat(backend.jobs().counts()).isEmpty();
        }
    }

    @Test
    void aNodeDoesNotStartAJobThatItIsStillRunning() {
        Stores.addJob(backend, TASK, true);
        clock.advance(RedisJobs.LEASE);

        assertThat(await(backend.jobs().claim("f", 10))).isEmpty();
    }

    @Test
    void deadLettersAreBoundedAndReplayedInAnyNumber() {
        int most = Jobs.MAX_DEAD_LETTERS;
        Jobs.Task other = new Jobs.Task("e", TASK.message(), TASK.context());
        backend.contents()
                .add(IntStream.rangeClosed(1, most + 1)
                        .<Item>mapToObj(id -> new Item.Buried(new Jobs.DeadLetter(
                                new Jobs.Job(id, id == 3 ? other : TASK, 1, 0, null), "why", clock.instant())))
                        .toList());
        Jobs jobs = backend.jobs();
        Jobs.Job job = Stores.addJob(backend, TASK, true);

        assertThat(await(jobs.bury(job.withFailures(1), "one too many"))).isEqualTo(1);

        assertThat(await(jobs.deadLetters(ALL, 0, 3)))
                .extracting(letter -> letter.job().id())
                .containsExactly(2L, 3L, 4L);
        assertThat(await(jobs.drop(new Jobs.Selection(null, 4L)))).isEqualTo(1);
        assertThat(await(jobs.replay(new Jobs.Selection("f", null)))).isEqualTo(most - 1);
        assertThat(jobs.counts()).isEqualTo(Map.of("f", new Jobs.Counts(most - 1, 0), "e", new Jobs.Counts(0, 1)));
    }

    @Test
    void aNewerFormatIsRefusedUntouched() {
        append("c", "1");
        backend.close();
        redis.command("HSET {sluice}:state format 999");
        long writes = redis.calls("hset|expire|xadd|zadd");

        assertThatThrownBy(this::open).isInstanceOf(StoreException.class).hasMessageContaining("has format 999");
        assertThat(redis.calls("hset|expire|xadd|zadd")).isEqualTo(writes);
    }

    @Test
    void theLinksAndTheFollowerOutliveAnError() {
        BlockingQueue<Entry> followed = new LinkedBlockingQueue<>();
        backend.messages().follow(entries -> {
            followed.addAll(entries);
            if (followed.size() == 1) {
                throw new OutOfMemoryError("expected by this test");
            }
        });
        append("c", "1");
        Waiting.until(() -> followed.size() == 1);
        backend.table("t").watch(_ -> {
            throw new OutOfMemoryError("expected by this test");
        });
        assertThatThrownBy(() -> await(backend.table("t").put("k", Json.NULL)))
                .hasCauseInstanceOf(StoreException.class);
        append("c", "2");
        Waiting.until(() -> followed.size() == 2);
    }

    private static long usedMemory() {
        return Long.parseLong(redis.command("INFO memory").replaceFirst("(?s).*?used_memory:(\\d+).*", "$1"));
    }

    @Test
    void messagesThatAreGoneFreeTheirMemoryWhateverLivesBesideThem() {
        awaitAll(
                IntStream.range(0, 3000),
                i -> Stores.append(
                        backend,
                        message(
                                i % 15 == 1 ? "deleted" : "c",
                                "\"" + (i % 15 == 0 ? "kept" : "gone") + "x".repeat(2000) + '"'),
                        i % 15 < 2 ? DAY : Duration.ofHours(1)));
        long full = usedMemory();

        clock.advance(Duration.ofHours(1));
        sweep();
        await(backend.messages().delete(new Span("deleted", 0, Long.MAX_VALUE)));

        assertThat(full - usedMemory()).isGreaterThan(2800L * 2000 / 2);
        assertThat(redis.snapshot()).contains("kept").doesNotContain("gone");
    }

    @Test
    void readsAreInNoReceiptAndComeAFewAtATime() {
        Json large = Json.trusted('"' + "x".repeat(1_000_000) + '"');
        await(keyValue().set("k", large, DAY));
        long scripts = redis.calls("evalsha");

        List<CompletableFuture<Integer>> reads = IntStream.range(0, 40)
                .mapToObj(_ -> {
                    var _ = keyValue().increment("n", 1);
                    return keyValue()
                            .get("k")
                            .thenApply(value -> value.orElseThrow().bytes().length);
                })
                .toList();

        assertThat(reads).allMatch(read -> await(read) == large.bytes().length);
        assertThat(await(keyValue().counter("n"))).isEqualTo(40);
        assertThat(redis.calls("evalsha") - scripts).isGreaterThanOrEqualTo(8);
        assertThat(redis.snapshot().length()).isLessThan(1_100_000);
    }

    @Test
    void aNodeThatLostARaceForAValueIsNext() {
        try (Backend other = nodeOn(clock)) {
            Json one = Json.parse("1");
            Json two = Json.parse("2");
            await(keyValue().set("k", one, DAY));

            assertThat(await(other.keyValue().compareAndSet("k", null, two, DAY)))
                    .isFalse();
            assertThat(await(keyValue().compareAndSet("k", one, one, DAY))).isFalse();
            assertThat(await(other.keyValue().compareAndSet("k", one, two, DAY)))
                    .isTrue();

            assertThat(await(keyValue().compareAndSet("k", two, one, DAY))).isTrue();
        }
    }

    @Test
    void anExportIsOfOneMomentWhateverChangesWhileItIsRead() {
        append("c", "1");
        awaitAll(IntStream.range(0, 1200), i -> keyValue().set("k" + i, Json.parse("" + i), DAY));
        await(keyValue().increment("n", 1));
        await(backend.table("t").put("row", Json.parse("1")));
        Jobs.Job running = Stores.addJob(backend, TASK, true);
        Commit joining =
                Stores.commitOf(new Jobs.Addition(new Jobs.Task("w", Json.parse("1"), Json.NULL, "lane"), false, 1000));
        await(backend.commits().commit(joining));
        Set<Item> before = new HashSet<>();
        backend.contents().forEach(before::add);

        Set<Item> during = new HashSet<>();
        backend.contents().forEach(item -> {
            during.add(item);
            if (during.size() == 1) {
                append("c", "2");
                await(backend.jobs().complete(running));
                await(backend.commits()
                        .commit(new Commit(null, DAY, joining.jobs(), Space.Writer.CLIENT, "key", null)));
                Stores.addJob(backend, TASK, false);
                assertThatThrownBy(() -> backend.contents().forEach(_ -> {})).hasMessageContaining("another backup");
            } else if (during.size() % 400 == 0) {
                awaitAll(
                        IntStream.range(0, 1300),
                        i -> i % 2 == 0
                                ? keyValue().remove("k" + i)
                                : keyValue().set("k" + i, Json.NULL, DAY));
                await(keyValue().increment("n", 1));
                await(backend.table("t").remove("row"));
            }
        });

        Stream.of(before, during).forEach(items -> items.removeIf(Item.Clock.class::isInstance));
        assertThat(during).hasSize(1205).isEqualTo(before);
        assertThat(redis.command("KEYS *")).doesNotContain("preserved");
    }
}
