package dev.sluice.internal.store;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Json;
import dev.sluice.api.port.State;
import dev.sluice.internal.names.ChannelSet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Puts a backend and a simple reference through the same random operations, and compares every answer. */
final class ModelRun {
    private static final Jobs.Selection ALL = new Jobs.Selection(null, null);
    private static final List<String> FUNCTIONS = List.of("after", "window", "scheduled");

    private record Expiring<T>(T value, long expiresAt) {}

    private record Held(Jobs.Job job, ReferenceJobs.Work work) {}

    private final BackendContract test;
    private final Random random;
    private final ReferenceJobs reference = new ReferenceJobs();
    private final List<Held> held = new ArrayList<>();
    private final List<Expiring<Entry>> messages = new ArrayList<>();
    private final Map<String, Expiring<Long>> keys = new HashMap<>();
    private final TreeMap<String, Expiring<Json>> values = new TreeMap<>();
    private final TreeMap<String, Expiring<Double>> counters = new TreeMap<>();
    private final Map<String, Long> positions = new HashMap<>();
    private int serial;

    ModelRun(BackendContract test, long seed) {
        this.test = test;
        this.random = new Random(seed);
    }

    void run(int steps) {
        List<Runnable> operations = List.of(
                this::commit,
                this::commit,
                this::commit,
                this::commitAtPosition,
                this::schedule,
                this::claim,
                this::claim,
                this::endOne,
                this::endOne,
                this::changeValue,
                this::changeCounter,
                this::list,
                this::read,
                this::advance,
                this::rarely);
        for (int step = 0; step < steps; step++) {
            pick(operations).run();
            assertThat(jobs().counts()).as("the counts after step %d", step).isEqualTo(reference.counts());
        }
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private long now() {
        return test.clock.millis();
    }

    private Jobs jobs() {
        return test.backend.jobs();
    }

    private Jobs.Task task(String function, String lane) {
        return new Jobs.Task(function, Json.parse("{\"n\":" + ++serial + "}"), Json.parse("" + serial), lane);
    }

    private void commit() {
        String key = random.nextInt(3) == 0 ? "c,key" + random.nextInt(12) : null;
        StoredMessage message = BackendContract.message(pick(List.of("a.x", "a.y", "b")), "" + ++serial);
        Duration retention = Duration.ofSeconds(pick(List.of(5, 500, 500_000)));
        Jobs.Addition run = new Jobs.Addition(task("after", pick(List.of("", "1", "2", "é"))), random.nextBoolean());
        Jobs.Addition joining = new Jobs.Addition(task("window", pick(List.of("1", "2"))), false, 7000);
        if (key != null) {
            assertThat(await(test.backend.commits().timetokenOf(key)).orElse(0))
                    .isEqualTo(keys.containsKey(key) ? keys.get(key).value() : 0);
        }

        Commits.Committed committed = await(test.backend
                .commits()
                .commit(new Commit(message, retention, List.of(run, joining), Space.Writer.CLIENT, key, null)));

        if (keys.containsKey(key)) {
            assertThat(committed)
                    .isEqualTo(Commits.Committed.nothing(keys.get(key).value()));
            return;
        } else if (key != null) {
            keys.put(key, new Expiring<>(committed.timetoken(), now() + Commits.KEY_LIFE.toMillis()));
        }
        messages.add(new Expiring<>(new Entry(committed.timetoken(), message), now() + retention.toMillis()));
        boolean isFree = run.task().lane().isEmpty()
                || reference.lane("after", run.task().lane()).findAny().isEmpty();
        ReferenceJobs.Work work = reference.add(run.task(), committed.timetoken(), 0);
        work.claimed = run.claimed() && isFree;
        assertThat(committed.jobs().getFirst().claimed()).isEqualTo(work.claimed);
        if (work.claimed) {
            held.add(new Held(
                    new Jobs.Job(committed.jobs().getFirst().id(), run.task(), 0, committed.timetoken(), null), work));
        }
        reference.join(joining.task(), committed.timetoken(), joining.everyMillis());
    }

    /** Near the largest value allowed, where Lua's numbers would be the first to lose a digit. */
    private void commitAtPosition() {
        String lane = pick(List.of("s/0", "s/é"));
        long reached = positions.getOrDefault(lane, Commit.Position.NONE);
        long value = Math.max(reached, (1L << 53) - 100_000) + random.nextInt(4) - 1;
        long after = random.nextBoolean() ? Commit.Position.NONE : value - 1;
        StoredMessage message = BackendContract.message("a.x", "" + ++serial);
        Duration retention = Duration.ofSeconds(500);

        CompletableFuture<Commits.Committed> result = test.backend
                .commits()
                .commit(Commit.of(message, retention).at(new Commit.Position(lane, value, after)));

        if (reached < after) {
            assertThatThrownBy(result::join).hasMessageContaining("an earlier message");
        } else if (reached >= value) {
            assertThat(await(result).stored()).isFalse();
        } else {
            positions.put(lane, value);
            messages.add(new Expiring<>(new Entry(await(result).timetoken(), message), now() + retention.toMillis()));
        }
        assertThat(Commit.Position.of(
                        await(test.backend.table(Commit.Position.TABLE).get(lane))))
                .isEqualTo(positions.getOrDefault(lane, Commit.Position.NONE));
    }

    private void schedule() {
        String id = "id" + random.nextInt(4);
        Optional<Held> underWay = held.stream()
                .filter(one -> one.work().function.equals("scheduled")
                        && one.work().lane.equals(id))
                .findAny();
        Optional<Held> spared = underWay.filter(_ -> random.nextBoolean());
        long sparedId = spared.map(one -> one.job().id()).orElse(0L);
        boolean wasWaiting =
                reference.cancel("scheduled", id, spared.map(Held::work).orElse(null));
        if (random.nextInt(4) == 0) {
            assertThat(await(jobs().cancel("scheduled", id, sparedId))).isEqualTo(wasWaiting);
        } else {
            long delay = 1000L * random.nextInt(8);
            Jobs.Task task = task("scheduled", id);
            await(jobs().schedule(
                            task,
                            random.nextBoolean() ? new Jobs.Due(delay, false) : new Jobs.Due(now() + delay, true),
                            sparedId));
            reference.add(task, 0, now() + delay);
        }
        if (underWay.isPresent() && spared.isEmpty()) {
            // The end of a run whose job has gone must change nothing.
            held.remove(underWay.get());
            await(jobs().release(underWay.get().job(), Duration.ZERO));
        }
    }

    private void claim() {
        String function = pick(FUNCTIONS);
        List<ReferenceJobs.Work> expected = reference.claim(function, now());

        List<Jobs.Job> claimed = await(jobs().claim(function, 500));

        assertThat(claimed.stream().map(ModelRun::withoutId))
                .containsExactlyInAnyOrderElementsOf(
                        expected.stream().map(ReferenceJobs.Work::toJob).toList());
        expected.forEach(work -> held.add(new Held(
                claimed.stream()
                        .filter(job -> job.task().context().equals(work.context))
                        .findFirst()
                        .orElseThrow(),
                work)));
    }

    private static Jobs.Job withoutId(Jobs.Job job) {
        return new Jobs.Job(0, job.task(), job.failures(), job.timetoken(), job.window());
    }

    private void endOne() {
        if (held.isEmpty()) {
            return;
        }
        Held one = held.remove(random.nextInt(held.size()));
        ReferenceJobs.Work work = one.work();
        work.claimed = false;
        switch (random.nextInt(6)) {
            case 0 -> {
                work.dead = true;
                await(jobs().bury(one.job().withFailures(++work.failures), "why"));
            }
            case 1 -> {
                work.dueAt = now() + 2000;
                await(jobs().release(one.job().withFailures(++work.failures), Duration.ofSeconds(2)));
            }
            default -> complete(one);
        }
    }

    private void complete(Held one) {
        ReferenceJobs.Work work = one.work();
        reference.all.remove(work);
        assertThat(await(jobs().complete(one.job())))
                .isEqualTo(!work.lane.isEmpty()
                        && reference.lane(work.function, work.lane).findAny().isPresent());
    }

    private void changeValue() {
        String key = pick(List.of("a/", "b/")) + random.nextInt(4);
        Json old = values.containsKey(key) ? values.get(key).value() : null;
        Json value = random.nextInt(5) == 0 ? null : Json.parse("[" + ++serial + "]");
        Duration life = Duration.ofSeconds(pick(List.of(3, 60)));
        boolean ifAbsent = value != null && random.nextBoolean();
        Json expected = ifAbsent ? null : random.nextInt(4) == 0 ? Json.parse("0") : old;

        boolean stored = await(
                ifAbsent
                        ? test.keyValue().setIfAbsent(key, value, life)
                        : test.keyValue().compareAndSet(key, expected, value, life));

        assertThat(stored).isEqualTo(Objects.equals(old, expected));
        if (stored) {
            values.compute(key, (_, _) -> value == null ? null : new Expiring<>(value, now() + life.toMillis()));
        }
    }

    private void changeCounter() {
        String key = pick(List.of("a/", "b/")) + random.nextInt(2);
        if (random.nextInt(4) == 0) {
            counters.remove(key);
            await(test.keyValue().removeCounter(key));
            return;
        }
        Duration life = random.nextBoolean() ? null : Duration.ofSeconds(10);
        Expiring<Double> sum = counters.merge(
                key,
                new Expiring<>(1.5, life == null ? Long.MAX_VALUE : now() + life.toMillis()),
                (old, step) -> new Expiring<>(old.value() + step.value(), old.expiresAt()));
        assertThat(await(test.keyValue().increment(key, 1.5, life))).isEqualTo(sum.value());
    }

    private void list() {
        String prefix = pick(List.of("", "a/", "b/", "b/1", "c"));
        String after = pick(List.of("", "a/1", "b/", "b/1"));
        int limit = 1 + random.nextInt(4);
        Predicate<String> wanted = key -> key.startsWith(prefix) && key.compareTo(after) > 0;
        List<State.Entry> entries = values.keySet().stream()
                .filter(wanted)
                .map(key -> new State.Entry(key, values.get(key).value()))
                .toList();

        assertThat(await(test.keyValue().list(prefix, after, limit)))
                .isEqualTo(new State.Listing(entries.stream().limit(limit).toList(), entries.size() > limit));
        assertThat(await(test.keyValue().counterKeys(prefix, after, limit)))
                .isEqualTo(
                        counters.keySet().stream().filter(wanted).limit(limit).toList());
    }

    private void read() {
        if (messages.isEmpty()) {
            return;
        }
        MessageLog.Query query = new MessageLog.Query(
                ChannelSet.of(pick(List.of("*", "a.*", "b", "a.x,b", "a.*,b")).split(",")),
                random.nextBoolean() ? 0 : pick(messages).value().timetoken(),
                random.nextBoolean() ? Long.MAX_VALUE : pick(messages).value().timetoken(),
                random.nextBoolean(),
                pick(List.of(1, 5, 100)),
                true,
                MessageLog.MAX_PAGE_BYTES);
        List<Entry> matching = (query.newestFirst() ? messages.reversed() : messages)
                .stream()
                        .map(Expiring::value)
                        .filter(entry -> entry.timetoken() > query.after() && entry.timetoken() < query.before())
                        .filter(entry ->
                                query.channels().contains(entry.message().channel()))
                        .toList();

        MessageLog.Page page = await(test.backend.messages().read(query));

        assertThat(page.entries())
                .isEqualTo(matching.stream().limit(query.limit()).toList());
        assertThat(page.hasMore()).isEqualTo(matching.size() > query.limit());
    }

    private void advance() {
        advanceBy(Duration.ofSeconds(pick(List.of(1, 1, 2, 2, 5, 5, 5, 30_000))));
    }

    /** Claims on a shared backend lapse with time, so none is left open. */
    private void advanceBy(Duration step) {
        while (!held.isEmpty()) {
            endOne();
        }
        test.clock.advance(step);
        Stream.of(messages, keys.values(), values.values(), counters.values())
                .forEach(each -> each.removeIf(item -> item.expiresAt() <= now()));
    }

    private void rarely() {
        switch (random.nextInt(8)) {
            case 0 -> restart(test::reopen);
            case 1 -> restart(this::exportAndImport);
            case 2, 3 -> test.sweep();
            case 4 ->
                assertThat(await(jobs().deadLetters(ALL, 0, 500)).stream().map(letter -> withoutId(letter.job())))
                        .containsExactlyElementsOf(reference.all.stream()
                                .filter(work -> work.dead)
                                .map(ReferenceJobs.Work::toJob)
                                .toList());
            case 5 -> {
                await(jobs().drop(new Jobs.Selection("window", null)));
                reference.all.removeIf(work -> work.dead && work.function.equals("window"));
            }
            default -> {
                List<ReferenceJobs.Work> dead =
                        reference.all.stream().filter(work -> work.dead).toList();
                assertThat(await(jobs().replay(ALL))).isEqualTo(dead.size());
                for (ReferenceJobs.Work work : dead) {
                    work.dead = false;
                    work.failures = 0;
                    work.dueAt = 0;
                }
            }
        }
    }

    /** The claims that were open end with the server, and their jobs are due at once. */
    private void restart(Runnable restart) {
        if (!test.backend.isDurable()) {
            return;
        }
        restart.run();
        for (Held one : held) {
            one.work().claimed = false;
            one.work().dueAt = 0;
        }
        held.clear();
        advanceBy(Duration.ofSeconds(1));
    }

    private void exportAndImport() {
        List<Item> items = new ArrayList<>();
        test.backend.contents().forEach(items::add);
        test.startAfresh();
        test.backend.contents().add(items);
        test.reopen();
    }
}
