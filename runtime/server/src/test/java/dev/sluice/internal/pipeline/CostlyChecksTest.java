package dev.sluice.internal.pipeline;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Json;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.server.Offline;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.Recorder;
import dev.sluice.testing.TestClock;
import dev.sluice.testing.TestProject;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The workers here run a task only when the test says so, which shows what was left to them. */
class CostlyChecksTest {
    private static final String PASS = "export default (r) => r.ok()";
    private static final String LARGE = '"' + "x".repeat(20_000) + '"';

    /** A message of n items takes about 100n steps. */
    private static final String SCHEMA =
            "channels: { c: { schema: { items: { allOf: [" + "{ type: integer },".repeat(66) + "] } } } }\n";

    private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
    private final List<String> stored = new CopyOnWriteArrayList<>();
    private final Recorder recorder = new Recorder();
    private final Pipeline pipeline;

    CostlyChecksTest() {
        Services plain = Offline.services(
                Offline.Store.on(new TestClock()).backend(),
                _ -> CompletableFuture.completedFuture(Optional.empty()),
                (_, _) -> new CompletableFuture<>());
        plain.log()
                .follow(entries ->
                        entries.forEach(entry -> stored.add(entry.message().channel())));
        Services services = new Services(
                plain.backend(),
                plain.secrets(),
                plain.network(),
                plain.presence(),
                plain.groups(),
                plain.grants(),
                plain.memory(),
                tasks::add);
        pipeline = Offline.pipeline(TestProject.SANDBOXES, services, recorder);
    }

    @AfterEach
    void close() {
        pipeline.deployments().close();
    }

    @Test
    void onlySmallAndCheapChecksAreMadeOnTheCallersThread() {
        deploy(SCHEMA + "functions: { f: { file: f.js, trigger: before-publish, channel: c, when: '@.a' } }", PASS);
        assertThat(send("c", items(3))).isCompleted();
        assertThat(send("other", LARGE)).isCompleted();
        assertThat(tasks).isEmpty();

        List<CompletableFuture<Receipt>> left = List.of(send("c", LARGE), send("c", items(500)));
        assertThat(left).noneMatch(CompletableFuture::isDone);
        work();
        assertThat(left).allMatch(receipt -> receipt.resultNow() instanceof Receipt.Accepted);
    }

    @Test
    void aMessageOverTheBudgetIsToldSo() {
        deploy(SCHEMA, PASS);
        CompletableFuture<Receipt> receipt = send("c", items(40_000));
        work();
        assertThat(((Refusal) receipt.resultNow()).message()).endsWith("the budget of 3,000,000 steps");
    }

    @Test
    void theWhensOfAChannelCountTogether() {
        deploy(
                "functions:\n"
                        + IntStream.range(0, 9)
                                .mapToObj(i ->
                                        "  f%d: { file: f.js, trigger: before-publish, channel: %s, when: '@.a' }\n"
                                                .formatted(i, i == 0 ? "one" : "many"))
                                .collect(joining()),
                PASS);
        String message = '"' + "x".repeat(15_000) + '"';
        assertThat(send("one", message)).isCompleted();
        assertThat(send("many", "{}")).isCompleted();
        assertThat(send("many", message)).isNotDone();
        work();
        assertThat(stored).containsExactly("one", "many", "many");
        assertThat(recorder.ran()).isEmpty();
    }

    @Test
    void afterStepsAreWastedFewerAreRiskedForAWhile() {
        deploy(SCHEMA, PASS);
        assertThat(send("c", items(50))).isCompleted();
        assertThat(send("c", items(500))).isNotDone();
        assertThat(send("c", items(50))).isNotDone();
        for (int i = 1; i < InlineSteps.REDUCED_GRANTS; i++) {
            assertThat(send("c", items(3))).isCompleted();
        }
        assertThat(send("c", items(50))).isCompleted();
        work();
    }

    @Test
    void aFloodOfCostlyMessagesIsBoundedAndHoldsUpNoOrdinaryOne() {
        deploy(SCHEMA, PASS);
        List<CompletableFuture<Receipt>> flood =
                Stream.generate(() -> send("c", items(300))).limit(100).toList();
        assertThat(tasks).hasSizeLessThanOrEqualTo(Runtime.getRuntime().availableProcessors());
        CompletableFuture<Receipt> ordinary = send("c", LARGE);
        for (int i = 0; i < 5; i++) {
            tasks.remove().run();
        }
        assertThat(ordinary).isCompleted();
        work();
        List<Receipt> refused = flood.stream()
                .map(CompletableFuture::resultNow)
                .filter(Refusal.class::isInstance)
                .toList();
        assertThat(refused)
                .hasSize(100 - CheckQueue.MAX_IN_LANE)
                .allMatch(receipt -> ((Refusal) receipt).reason() == Refusal.Reason.UNAVAILABLE);
    }

    @Test
    void aFunctionsPublishesKeepTheirOrder() {
        deploy(
                SCHEMA
                        + "functions: { f: { file: f.js, trigger: before-publish, channel: in, limits: { cpu: 30s, timeout: 2m } } }",
                """
                const pubnub = require('pubnub');
                export default (r) => {
                  for (const [channel, message] of [['c', r.message], ['d', 1], ['c', 1], ['c', r.message], ['e', 1]]) {
                    pubnub.publish({ channel, message });
                  }
                  return r.ok();
                }""");
        Futures.await(send("in", LARGE));
        assertThat(stored).containsExactly("in");
        work();
        assertThat(stored).containsExactly("in", "c", "d", "c", "c", "e");
    }

    @Test
    void cancellingDropsAMessageThatIsWaitingForAWorker() {
        deploy(SCHEMA, PASS);
        UserCount users = users();
        send("c", LARGE).cancel(false);
        work();
        assertThat(stored).isEmpty();
        assertOnlyItsOwnerHolds(users);
    }

    @Test
    void cancellingAtAnotherTimeChangesNothing() {
        deploy(SCHEMA, PASS);
        UserCount users = users();
        CompletableFuture<Receipt> first = send("c", LARGE);
        // A function's publish that is waiting for its turn has not come to the workers yet.
        Lineage lineage = Lineage.first(recorder).sentByFunction();
        Publication large = new Publication("c", Json.parse(LARGE), Sender.LOCAL);
        CompletableFuture<Receipt> second = pipeline.publishing().publish(large, lineage, "f");
        pipeline.publishing().publish(large, lineage, "f").cancel(false);
        work();
        assertThat(List.of(first, second)).allMatch(CompletableFuture::isDone);
        assertThat(stored).hasSize(3);
        assertOnlyItsOwnerHolds(users);
    }

    private UserCount users() {
        return pipeline.deployments()
                .using(deployment -> CompletableFuture.completedFuture(deployment.users()), refusal -> {
                    throw new AssertionError(refusal);
                })
                .resultNow();
    }

    private void assertOnlyItsOwnerHolds(UserCount users) {
        assertThat(users.tryAdd()).isTrue();
        users.remove();
        pipeline.deployments().close();
        assertThat(users.tryAdd()).isFalse();
    }

    private void deploy(String manifest, String source) {
        pipeline.deployments().deploy(Folders.manifest(manifest, "f.js", source));
    }

    private CompletableFuture<Receipt> send(String channel, String message) {
        return pipeline.publishing().publish(new Publication(channel, Json.parse(message), Sender.LOCAL));
    }

    private void work() {
        while (!tasks.isEmpty()) {
            tasks.remove().run();
        }
    }

    private static String items(int count) {
        return "[" + "1,".repeat(count - 1) + "1]";
    }
}
