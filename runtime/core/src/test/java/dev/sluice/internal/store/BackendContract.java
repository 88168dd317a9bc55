package dev.sluice.internal.store;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.sluice.api.Json;
import dev.sluice.api.port.Channels.Span;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.names.ChannelSet;
import dev.sluice.testing.Stores;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every backend does. */
public abstract class BackendContract extends KeyValueContract {
    protected static final Duration DAY = Duration.ofDays(1);

    protected Backend backend;

    /** Opens this test's data, which is empty at first, on {@link #clock}. */
    protected abstract Backend open();

    /** The most that {@link #open} lets it hold. */
    protected long maxBytes = Long.MAX_VALUE;

    protected StoreSettings settings() {
        return new StoreSettings(Durability.PROCESS, clock, maxBytes, Duration.ZERO);
    }

    /** Leaves this test with no data, and opens it. */
    protected void startAfresh() {}

    @BeforeEach
    void openBackend() {
        backend = open();
    }

    @AfterEach
    void closeBackend() {
        backend.close();
    }

    protected void reopen() {
        backend.close();
        backend = open();
    }

    @Override
    protected ValueStore keyValue() {
        return backend.keyValue();
    }

    protected static StoredMessage message(String channel, String body) {
        return new StoredMessage(StoredMessage.Kind.MESSAGE, channel, Json.parse(body), null, null, true);
    }

    protected long append(String channel, String body) {
        return await(Stores.append(backend, message(channel, body), DAY));
    }

    protected MessageLog.Page read(String pattern, long after, int limit, boolean historyOnly) {
        return await(backend.messages()
                .read(new MessageLog.Query(ChannelSet.of(pattern.split(",")), after, limit, historyOnly)));
    }

    protected List<String> bodies(String pattern) {
        return read(pattern, 0, 1000, true).entries().stream()
                .map(entry -> entry.message().body().toString())
                .toList();
    }

    @Test
    void theFollowerAndReadsSeeOneOrder() throws InterruptedException {
        BlockingQueue<Entry> followed = new LinkedBlockingQueue<>();
        backend.messages().follow(followed::addAll);
        List<CompletableFuture<Long>> appends = IntStream.range(0, 500)
                .mapToObj(i -> Stores.append(backend, message("c" + i % 3, "" + i), DAY))
                .toList();
        List<Long> timetokens = appends.stream().map(append -> await(append)).toList();
        assertThat(timetokens).isSorted().doesNotHaveDuplicates();
        List<Entry> stored = read("*", 0, 1000, true).entries();
        assertThat(stored).extracting(Entry::timetoken).isEqualTo(timetokens);
        for (Entry entry : stored) {
            assertThat(followed.take()).isEqualTo(entry);
        }
    }

    @Test
    void readsByPatternCursorAndLimit() {
        long first = append("a.b", "1");
        append("a", "2");
        append("a.b.c", "3");
        append("A.b", "4");
        append("é_.x", "5");
        append("éx.x", "6");
        assertThat(bodies("a.*")).containsExactly("1", "3");
        assertThat(bodies("a.b")).containsExactly("1");
        assertThat(bodies("é_.*")).containsExactly("5");
        assertThat(read("*", first, 4, true).hasMore()).isTrue();
        assertThat(read("*", first, 5, true).hasMore()).isFalse();
        assertThat(read("a.b", first, 5, true).entries()).isEmpty();
    }

    @Test
    void readsSeveralPatternsInOneOrder() {
        List.of("a.x", "b", "c", "a.y", "a.x-pnpres", "b", "é😀")
                .forEach(channel -> append(channel, '"' + channel + '"'));

        assertThat(bodies("é😀,b,a.y")).hasToString("[\"b\", \"a.y\", \"b\", \"é😀\"]");
        assertThat(bodies("a.*,a.x,c")).hasToString("[\"a.x\", \"c\", \"a.y\"]");
        assertThat(bodies("a.*-pnpres,a.y")).hasToString("[\"a.y\", \"a.x-pnpres\"]");
        assertThat(bodies("*")).hasSize(6);
        assertThat(read("b,c", 0, 2, true).hasMore()).isTrue();
        assertThat(read("b,c", 0, 3, true).hasMore()).isFalse();
    }

    /** Frees the space of what has expired, if the backend does that apart from reading. */
    protected void sweep() {}

    @Test
    void aGapIsReportedOnlyToCursorsThatMissedSomething() {
        long old = append("quiet", "0");
        long lost = append("a.b", "1");
        await(Stores.append(
                backend, new StoredMessage(StoredMessage.Kind.SIGNAL, "quiet", Json.NULL, null, null, false), DAY));
        assertThat(read("a.b", old, 10, false).hasGap()).isFalse();
        clock.advance(DAY);
        append("a.b", "2");

        for (Runnable step : List.<Runnable>of(() -> {}, this::sweep, this::reopen)) {
            step.run();
            assertThat(read("a.b", old, 10, false).hasGap()).isTrue();
            assertThat(read("quiet,a.*", old, 10, false).hasGap()).isTrue();
            assertThat(read("a.b", lost, 10, false).hasGap()).isFalse();
            assertThat(read("quiet", old, 10, false).hasGap()).isFalse();
            assertThat(read("a.b", 0, 10, false).hasGap()).isFalse();
        }
    }

    @Test
    void aPageIsBoundedInBytes() {
        String large = '"' + "x".repeat(1_000_000) + '"';
        IntStream.range(0, 6).forEach(_ -> append("c", large));
        MessageLog.Page page = read("c", 0, 100, true);
        assertThat(page.entries().size()).isEqualTo(4);
        assertThat(page.hasMore()).isTrue();
    }

    @Test
    void everyPartOfAMessageIsKept() {
        StoredMessage signal = new StoredMessage(
                StoredMessage.Kind.SIGNAL, "c", Json.parse("{ \"é\": 1.0 }"), Json.parse("{\"m\":1}"), "user", false);
        long timetoken = await(Stores.append(backend, signal, DAY));
        assertThat(read("c", 0, 10, false).entries()).containsExactly(new Entry(timetoken, signal));
        assertThat(read("c", 0, 10, true).entries()).isEmpty();
    }

    @Test
    void aTableSwapsAtomicallyAndTellsItsWatchers() {
        Table table = backend.table("t");
        List<String> changed = new CopyOnWriteArrayList<>();
        table.watch(changed::add);
        Json one = Json.parse("1");
        Json two = Json.parse("2");
        assertThat(await(table.put("a", one))).isEmpty();
        assertThat(changed).containsExactly("a");
        assertThat(await(table.compareAndSet("a", null, two))).isFalse();
        assertThat(await(table.compareAndSet("a", one, two))).isTrue();
        assertThat(await(table.compareAndSet("b", null, one))).isTrue();
        assertThat(await(table.remove("b"))).contains(one);
        assertThat(await(table.remove("b"))).isEmpty();
        assertThat(changed).containsExactly("a", "a", "b", "b");
        reopen();
        assertThat(await(backend.table("t").get("a"))).contains(two);
        assertThat(await(backend.table("other").get("a"))).isEmpty();
    }

    @Test
    void aTableListsByPrefix() {
        Table table = backend.table("t");
        List.of("a", "b,", "b,1", "b,2", "b,😀", "c").forEach(key -> await(table.put(key, Json.parse("1"))));
        assertThat(await(table.list("b,", "", 10)))
                .extracting(Table.Row::key)
                .containsExactly("b,", "b,1", "b,2", "b,😀");
        assertThat(await(table.list("b,", "b,1", 1))).extracting(Table.Row::key).containsExactly("b,2");
        assertThat(await(table.list("", "b,2", 10))).extracting(Table.Row::key).containsExactly("b,😀", "c");
    }

    @Test
    void aPageNeverWeighsMoreThanItsBudgetMetaIncluded() {
        Json meta = Json.parse("{\"m\":\"" + "x".repeat(50_000) + "\"}");
        StoredMessage heavy = new StoredMessage(StoredMessage.Kind.MESSAGE, "w.a", Json.NULL, meta, null, true);
        StoredMessage signal = new StoredMessage(StoredMessage.Kind.SIGNAL, "w.a", Json.NULL, meta, null, false);
        for (int i = 0; i < 5; i++) {
            await(Stores.append(backend, signal, DAY));
            await(Stores.append(backend, heavy, DAY));
        }
        Span all = new Span("w.a", 0, Long.MAX_VALUE);

        for (int count = 0; count <= 5; count++) {
            int budget = count * heavy.weight() + 1000;
            for (MessageLog.Page page : List.of(
                    await(backend.messages().read(new MessageLog.Query(ChannelSet.of("w.a"), 0, 100, true, budget))),
                    await(backend.messages().read(new MessageLog.Query(ChannelSet.of("w.*"), 0, 100, true, budget))),
                    await(backend.messages().history(all, 100, false, budget)))) {
                assertThat(page.entries()).hasSize(count);
                assertThat(page.hasMore()).isEqualTo(count < 5);
            }
        }
    }

    private List<String> history(Span span, int limit, boolean oldest) {
        return await(backend.messages().history(span, limit, oldest, MessageLog.MAX_PAGE_BYTES)).entries().stream()
                .map(entry -> entry.message().body().toString())
                .toList();
    }

    @Test
    void aSpanIsReadFromEitherEndAndCounted() {
        append("c", "1");
        long second = append("c", "2");
        append("c.d", "0");
        await(Stores.append(
                backend, new StoredMessage(StoredMessage.Kind.SIGNAL, "c", Json.NULL, null, null, false), DAY));
        await(Stores.append(backend, message("c", "0"), Duration.ofHours(1)));
        append("c", "3");
        long fourth = append("c", "4");
        append("c", "5");
        clock.advance(Duration.ofHours(1));
        Span span = new Span("c", second, fourth);

        assertThat(history(span, 10, false)).containsExactly("2", "3", "4");
        assertThat(history(span, 2, false)).containsExactly("3", "4");
        assertThat(history(span, 2, true)).containsExactly("2", "3");
        assertThat(history(new Span("c", fourth, second), 2, true)).isEmpty();
        assertThat(await(backend.messages().count(span))).isEqualTo(3);
        assertThat(await(backend.messages().count(new Span("c", 0, Long.MAX_VALUE))))
                .isEqualTo(5);
    }

    @Test
    void deletingASpanLeavesTheRest() {
        long first = append("c", "1");
        append("other", "2");
        List<CompletableFuture<Long>> appends = IntStream.range(0, 1200)
                .mapToObj(_ -> Stores.append(backend, message("c", "0"), DAY))
                .toList();
        long last = await(appends.getLast());

        await(backend.messages().delete(new Span("c", first + 1, Long.MAX_VALUE)));

        assertThat(bodies("*")).containsExactly("1", "2");
        reopen();
        assertThat(append("c", "3")).isGreaterThan(last);
    }

    @Test
    void aMarkDividesEarlierAppendsFromLaterOnesWhateverTheClockDoes() {
        assertThat(await(backend.messages().mark())).isPositive();
        long before = append("c", "1");
        clock.advance(Duration.ofHours(1));
        long mark = await(backend.messages().mark());
        clock.advance(Duration.ofHours(-2));
        reopen();

        assertThat(mark).isBetween(before, append("c", "2") - 1);
    }

    protected Commits.Committed addJobs(boolean claimed, String... functions) {
        List<Jobs.Addition> additions = Stream.of(functions)
                .map(function ->
                        new Jobs.Addition(new Jobs.Task(function, Json.parse("[1]"), Json.parse("{}")), claimed))
                .toList();
        return await(
                backend.commits().commit(Commit.of(message("c", "[1]"), DAY).withJobs(additions)));
    }

    protected List<Long> claimIds(String function) {
        return await(backend.jobs().claim(function, 10)).stream()
                .map(Jobs.Job::id)
                .toList();
    }

    @Test
    protected void aJobIsClaimedOnceAndOutlivesItsMessageAndItsServer() {
        Commits.Committed running = addJobs(true, "f");
        Commits.Committed waiting = addJobs(false, "f", "g");
        assertThat(read("c", 0, 10, true).entries())
                .extracting(Entry::timetoken)
                .containsExactly(running.timetoken(), waiting.timetoken());
        assertThat(claimIds("f")).containsExactly(waiting.jobs().getFirst().id());
        assertThat(claimIds("f")).isEmpty();
        clock.advance(DAY);
        reopen();
        assertThat(backend.jobs().counts()).isEqualTo(Map.of("f", new Jobs.Counts(2, 0), "g", new Jobs.Counts(1, 0)));
        assertThat(claimIds("f"))
                .containsExactly(
                        running.jobs().getFirst().id(),
                        waiting.jobs().getFirst().id());
    }

    @Test
    void aJobIsCompletedReleasedOrBuried() {
        Jobs jobs = backend.jobs();
        addJobs(false, "f", "f", "f");
        List<Jobs.Job> claimed = await(jobs.claim("f", 10));
        await(jobs.complete(claimed.get(0)));
        Jobs.Job failedOnce = claimed.get(1).withFailures(1);
        await(jobs.release(failedOnce, Duration.ofSeconds(1)));
        await(jobs.bury(claimed.get(2), "why"));
        assertThat(claimIds("f")).isEmpty();
        clock.advance(Duration.ofSeconds(1));
        assertThat(await(jobs.claim("f", 10))).containsExactly(failedOnce);
        assertThat(jobs.counts()).isEqualTo(Map.of("f", new Jobs.Counts(1, 1)));

        Jobs.Selection all = new Jobs.Selection(null, null);
        assertThat(await(jobs.deadLetters(all, 0, 10)))
                .extracting(Jobs.DeadLetter::error)
                .containsExactly("why");
        assertThat(await(jobs.drop(new Jobs.Selection("other", null)))).isZero();
        assertThat(await(jobs.replay(all))).isEqualTo(1);
        assertThat(claimIds("f")).containsExactly(claimed.get(2).id());
        assertThat(jobs.counts()).isEqualTo(Map.of("f", new Jobs.Counts(2, 0)));
    }

    @Test
    void unclaimedJobsAreMovedOrDroppedInSteps() {
        Jobs jobs = backend.jobs();
        addJobs(false, "old");
        Jobs.Job first = await(jobs.claim("old", 1)).getFirst();
        await(jobs.release(first.withFailures(1), Duration.ofSeconds(1)));
        addJobs(true, "old");
        List<Long> waiting =
                addJobs(false, Collections.nCopies(Jobs.MAX_STEP + 1, "old").toArray(String[]::new)).jobs().stream()
                        .map(Commits.Placed::id)
                        .toList();
        addJobs(false, "older", "older");

        assertThat(await(jobs.reassign("old", "new"))).isEqualTo(Jobs.MAX_STEP);
        assertThat(await(jobs.reassign("old", "new"))).isEqualTo(2);
        assertThat(await(jobs.reassign("old", "new"))).isZero();
        assertThat(await(jobs.reassign("older", null))).isEqualTo(2);
        assertThat(await(jobs.reassign("nobody", null))).isZero();
        assertThat(jobs.counts())
                .isEqualTo(Map.of("old", new Jobs.Counts(1, 0), "new", new Jobs.Counts(Jobs.MAX_STEP + 2, 0)));

        assertThat(claimIds("new")).isEqualTo(waiting.subList(0, 10));
        clock.advance(Duration.ofSeconds(1));
        Jobs.Task moved =
                new Jobs.Task("new", first.task().message(), first.task().context());
        assertThat(await(jobs.claim("new", 1)))
                .containsExactly(first.withTask(moved).withFailures(1));
    }

    @Test
    void aTrialWriteLeavesNothing() {
        assertThat(await(new WriteProbe(backend, DAY).commits())).isTrue();
        assertThat(!backend.isDurable() || backend.contents().isEmpty()).isTrue();
    }

    @Test
    void messagesExpire() {
        append("c", "1");
        await(Stores.append(backend, message("c", "2"), Duration.ofHours(1)));
        clock.advance(Duration.ofHours(1));
        assertThat(bodies("c")).containsExactly("1");
    }

    @Test
    void dataAndTimetokenOrderSurviveARestartWithTheClockSetBack() {
        long before = append("c", "1");
        await(keyValue().set("k", Json.parse("2"), DAY));
        await(keyValue().increment("n", 3));
        clock.advance(Duration.ofHours(-1));
        reopen();
        assertThat(append("c", "4")).isGreaterThan(before);
        assertThat(bodies("c")).containsExactly("1", "4");
        assertThat(await(keyValue().get("k"))).contains(Json.parse("2"));
        assertThat(await(keyValue().counter("n"))).isEqualTo(3);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void randomOperationsClockStepsAndRestartsAgreeWithAReference(long seed) {
        new ModelRun(this, seed).run(600);
    }

    private void addToWindow(String lane, Json message, int times) {
        Commit commit = Stores.commitOf(new Jobs.Addition(new Jobs.Task("w", message, Json.NULL, lane), false, 60_000));
        await(CompletableFuture.allOf(Stream.generate(() -> backend.commits().commit(commit))
                .limit(times)
                .toArray(CompletableFuture<?>[]::new)));
    }

    @Test
    void aLargeWindowComesInPartsThatSaySo() {
        addToWindow("many", Json.parse("1"), Window.MAX_COUNT + 1);
        addToWindow("heavy", Json.parse('"' + "x".repeat((1 << 20) - 2) + '"'), 5);
        clock.advance(Duration.ofMinutes(1));

        List<String> parts = new ArrayList<>();
        for (List<Jobs.Job> due = await(backend.jobs().claim("w", 1));
                !due.isEmpty();
                due = await(backend.jobs().claim("w", 1))) {
            Jobs.Job job = due.getFirst();
            parts.add("%s %d %s %d"
                    .formatted(
                            job.task().lane(),
                            job.window().part(),
                            job.window().last(),
                            job.window().count()));
            assertThat(JsonTrees.items(job.task().message()).orElseThrow())
                    .hasSize(job.window().count());
            await(backend.jobs().complete(job));
        }

        assertThat(parts).containsExactly("many 1 false 10000", "many 2 true 1", "heavy 1 false 4", "heavy 2 true 1");
        assertThat(backend.jobs().counts()).isEmpty();
    }

    @Test
    void noMessageJoinsAWindowThatHasRunEvenIfTheClockIsSetBack() {
        addToWindow("a", Json.parse("1"), 1);
        clock.advance(Duration.ofMinutes(1));
        Jobs.Job first = await(backend.jobs().claim("w", 1)).getFirst();
        clock.advance(Duration.ofSeconds(-30));

        addToWindow("a", Json.parse("2"), 1);
        await(backend.jobs().complete(first));
        clock.advance(Duration.ofMinutes(2));

        Jobs.Job second = await(backend.jobs().claim("w", 1)).getFirst();
        assertThat(second.window().start()).isEqualTo(first.window().end());
        assertThat(second.task().message()).hasToString("[2]");
    }

    @Test
    void aCommitThatCompletesAJobIsStoredOnce() {
        Jobs.Job job = Stores.addJob(backend, new Jobs.Task("s", Json.NULL, Json.NULL, "id"), true);
        Commit commit = new Commit(message("c", "1"), DAY, List.of(), Space.Writer.FUNCTION, null, job);

        assertThat(await(backend.commits().commit(commit)).stored()).isTrue();
        assertThat(await(backend.commits().commit(commit)).stored()).isFalse();

        assertThat(bodies("c")).containsExactly("1");
        assertThat(backend.jobs().counts()).isEmpty();
    }

    /** With few channels under a wildcard a backend may ask its index, and with many it walks the log. */
    @Test
    void aWildcardFindsItsFewMessagesAmongManyFromEitherEnd() {
        List<CompletableFuture<Long>> appends = IntStream.range(0, 7000)
                .mapToObj(i -> Stores.append(
                        backend,
                        message(i % 3000 == 5 ? "few." + i : i % 25 == 0 ? "many." + i : "other", "" + i),
                        DAY))
                .toList();
        await(appends.getLast());

        for (String pattern : List.of("few.*", "many.*")) {
            List<String> expected = IntStream.range(0, 7000)
                    .filter(i -> pattern.equals("few.*") ? i % 3000 == 5 : i % 25 == 0)
                    .mapToObj(String::valueOf)
                    .toList();
            MessageLog.Query backwards = new MessageLog.Query(
                    ChannelSet.of(pattern), 0, Long.MAX_VALUE, true, 1000, true, MessageLog.MAX_PAGE_BYTES);
            assertThat(bodies(pattern)).isEqualTo(expected);
            assertThat(await(backend.messages().read(backwards)).entries())
                    .extracting(entry -> entry.message().body().toString())
                    .isEqualTo(expected.reversed());
        }
    }

    @Test
    void anEvictedMessageLeavesAGapAndASecondOneIsToldFromTheFirst() {
        long start = append("kept", "0");
        long first = append("c", "1");
        long second = append("c", "2");
        List<MessageLog.Outline> oldest = await(backend.messages().outline(start));
        assertThat(oldest).extracting(MessageLog.Outline::timetoken).containsExactly(first, second);

        assertThat(await(backend.messages().evict(oldest.subList(0, 1)))).isEqualTo(1);
        assertThat(read("c", start, 10, true).lostUpTo()).isEqualTo(first);
        assertThat(await(backend.messages().evict(oldest))).isEqualTo(1);

        assertThat(read("*", start, 10, true).lostUpTo()).isEqualTo(second);
        assertThat(read("kept", 1, 10, true).hasGap()).isFalse();
        assertThat(bodies("*")).containsExactly("0");
    }

    @Test
    void aFullStoreRefusesGrowthServesAllElseAndRecoversByItself() {
        assumeTrue(backend.isDurable());
        maxBytes = Space.MIN_LIMIT;
        reopen();
        await(keyValue().set("k", Json.parse("1"), DAY.multipliedBy(2)));
        await(keyValue().increment("n", 1));
        long first = append("small", "1");
        Jobs.Job job = Stores.addJob(backend, new Jobs.Task("f", Json.NULL, Json.NULL), true);
        String large = '"' + "x".repeat(100_000) + '"';

        assertThatThrownBy(() -> IntStream.range(0, 1000).forEach(_ -> append("c", large)))
                .hasCauseInstanceOf(StoreFullException.class)
                .hasMessageContaining("the store is full");
        assertThatThrownBy(() ->
                        IntStream.range(0, 1000).forEach(i -> await(keyValue().set("v" + i, Json.parse(large), DAY))))
                .hasCauseInstanceOf(StoreFullException.class);
        assertThat(backend.space().used()).isBetween(maxBytes * 3 / 4, maxBytes);

        await(backend.jobs().complete(job));
        reopen();
        CompletableFuture<?> refused = keyValue().set("more", Json.parse(large.replace("x", "xxxxx")), DAY);
        assertThat(await(keyValue().get("k"))).contains(Json.parse("1"));
        assertThat(await(keyValue().increment("n", 1))).isEqualTo(2);
        await(refused.handle((_, _) -> true));
        assertThat(await(backend.messages().mark())).isGreaterThan(first);
        assertThat(bodies("small")).containsExactly("1");
        await(backend.messages().delete(new Span("small", 0, Long.MAX_VALUE)));
        await(keyValue().remove("k"));
        await(backend.table("t").put("row", Json.NULL));

        clock.advance(DAY);
        sweep();
        assertThat(backend.space().used()).isLessThan(maxBytes / 3);
        assertThat(append("c", large)).isPositive();
    }
}
