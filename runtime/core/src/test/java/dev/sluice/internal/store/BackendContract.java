package dev.sluice.internal.store;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Json;
import dev.sluice.api.port.Channels.Span;
import dev.sluice.api.port.KeyValue;
import dev.sluice.internal.names.ChannelSet;
import java.time.Duration;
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

/** What every backend does. */
public abstract class BackendContract extends KeyValueContract {
    protected static final Duration DAY = Duration.ofDays(1);

    protected Backend backend;

    /** Opens this test's data, which is empty at first, on {@link #clock}. */
    protected abstract Backend open();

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
    protected KeyValue keyValue() {
        return backend.keyValue();
    }

    protected static StoredMessage message(String channel, String body) {
        return new StoredMessage(StoredMessage.Kind.MESSAGE, channel, Json.parse(body), null, null, true);
    }

    protected long append(String channel, String body) {
        return await(backend.messages().append(message(channel, body), DAY));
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
                .mapToObj(i -> backend.messages().append(message("c" + i % 3, "" + i), DAY))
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
        await(backend.messages()
                .append(new StoredMessage(StoredMessage.Kind.SIGNAL, "quiet", Json.NULL, null, null, false), DAY));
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
        long timetoken = await(backend.messages().append(signal, DAY));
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
            await(backend.messages().append(signal, DAY));
            await(backend.messages().append(heavy, DAY));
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
        await(backend.messages()
                .append(new StoredMessage(StoredMessage.Kind.SIGNAL, "c", Json.NULL, null, null, false), DAY));
        await(backend.messages().append(message("c", "0"), Duration.ofHours(1)));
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
                .mapToObj(_ -> backend.messages().append(message("c", "0"), DAY))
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

    protected Jobs.Added addJobs(boolean claimed, String... functions) {
        List<Jobs.Addition> additions = Stream.of(functions)
                .map(function ->
                        new Jobs.Addition(new Jobs.Task(function, Json.parse("[1]"), Json.parse("{}")), claimed))
                .toList();
        return await(backend.jobs().add(additions, message("c", "[1]"), DAY));
    }

    protected List<Long> claimIds(String function) {
        return await(backend.jobs().claim(function, 10)).stream()
                .map(Jobs.Job::id)
                .toList();
    }

    @Test
    protected void aJobIsClaimedOnceAndOutlivesItsMessageAndItsServer() {
        Jobs.Added running = addJobs(true, "f");
        Jobs.Added waiting = addJobs(false, "f", "g");
        assertThat(read("c", 0, 10, true).entries())
                .extracting(Entry::timetoken)
                .containsExactly(running.timetoken(), waiting.timetoken());
        assertThat(claimIds("f")).containsExactly(waiting.ids().getFirst());
        assertThat(claimIds("f")).isEmpty();
        clock.advance(DAY);
        reopen();
        assertThat(backend.jobs().counts()).isEqualTo(Map.of("f", new Jobs.Counts(2, 0), "g", new Jobs.Counts(1, 0)));
        assertThat(claimIds("f"))
                .containsExactly(running.ids().getFirst(), waiting.ids().getFirst());
    }

    @Test
    void aJobIsCompletedReleasedOrBuried() {
        Jobs jobs = backend.jobs();
        addJobs(false, "f", "f", "f");
        List<Jobs.Job> claimed = await(jobs.claim("f", 10));
        await(jobs.complete(claimed.get(0)));
        Jobs.Job failedOnce = new Jobs.Job(claimed.get(1).id(), claimed.get(1).task(), 1);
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
        await(jobs.release(new Jobs.Job(first.id(), first.task(), 1), Duration.ofSeconds(1)));
        addJobs(true, "old");
        List<Long> waiting = addJobs(
                        false, Collections.nCopies(Jobs.MAX_STEP + 1, "old").toArray(String[]::new))
                .ids();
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
        assertThat(await(jobs.claim("new", 1))).containsExactly(new Jobs.Job(first.id(), moved, 1));
    }

    @Test
    void aTrialWriteLeavesNothing() {
        assertThat(await(new WriteProbe(backend, DAY).commits())).isTrue();
        assertThat(!backend.isDurable() || backend.contents().isEmpty()).isTrue();
    }

    @Test
    void messagesExpire() {
        append("c", "1");
        await(backend.messages().append(message("c", "2"), Duration.ofHours(1)));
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
}
