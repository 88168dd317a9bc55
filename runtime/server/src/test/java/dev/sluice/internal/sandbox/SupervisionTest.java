package dev.sluice.internal.sandbox;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.testing.GateModule;
import dev.sluice.testing.TestProject;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SupervisionTest {
    private static final String BAD = "true";

    private static TestProject project(String settings) {
        return TestProject.of(
                "functions: { f: { file: f.js, trigger: before-publish, channel: in, " + settings + " } }",
                "f.js",
                """
                export default async (r) => {
                  while (r.message === true);
                  if (r.message.gate) await require('gate').wait(r.message.gate);
                  return r.ok();
                }""");
    }

    private static String reason(Receipt receipt) {
        return receipt instanceof Refusal refusal ? refusal.reason().name() : "passed";
    }

    private static void overrun(TestProject project, int times) {
        for (int i = 0; i < times; i++) {
            assertThat(reason(project.publish("in", BAD))).isEqualTo("FUNCTION_FAILED");
        }
    }

    @Test
    void overrunsInARowOpenABreakerThatRecoversByItself() {
        try (TestProject project = project("limits: { cpu: 50ms }")) {
            overrun(project, 4);
            project.passed("1");
            overrun(project, 5);
            assertThat(((Refusal) project.publish("in", "1")).message()).contains("'f' is unavailable", "suspended");
            assertThat(project.sandboxes.restrictions()).contains(new Restriction("f", Restriction.Kind.SUSPENDED));

            project.clock.advance(Duration.ofSeconds(2));
            overrun(project, 1);
            project.clock.advance(Duration.ofSeconds(3));
            assertThat(reason(project.publish("in", "1"))).isEqualTo("SUSPENDED");
            project.clock.advance(Duration.ofSeconds(1));
            project.passed("1");
            project.passed("2");
            assertThat(project.sandboxes.restrictions()).isEmpty();
        }
    }

    @Test
    void anOpenBreakerEmptiesTheQueue() {
        try (TestProject project = project("limits: { cpu: 100ms }")) {
            List<CompletableFuture<Receipt>> flood = IntStream.range(0, 200)
                    .mapToObj(_ -> project.send("in", BAD))
                    .toList();
            List<String> reasons =
                    flood.stream().map(receipt -> reason(await(receipt))).toList();
            assertThat(reasons.stream().filter("SUSPENDED"::equals).count()).isGreaterThan(100);
        }
    }

    @Test
    void aFunctionThatMayFailOpenDoesSoWhileSuspended() {
        try (TestProject project = project("limits: { cpu: 50ms }, onError: pass")) {
            IntStream.range(0, 6).forEach(_ -> project.passed(BAD));
            assertThat(project.recorder.failures().getLast().cause()).isEqualTo(Outcome.Cause.SUSPENDED);
        }
    }

    @Test
    void workBeyondAFunctionsRoomIsRefusedAtOnce() {
        try (TestProject project = project("limits: { timeout: 2m }, onError: pass")) {
            String gate = GateModule.newGate();
            String large = "{\"gate\":" + gate + ",\"filler\":\"" + "x".repeat(1_040_000) + "\"}";
            List<CompletableFuture<Receipt>> held = IntStream.range(0, 64)
                    .mapToObj(_ -> project.send("in", large))
                    .toList();
            assertThat(reason(project.publish("in", large))).isEqualTo("UNAVAILABLE");
            GateModule.open(gate);
            assertThat(held.stream().map(receipt -> reason(await(receipt)))).containsOnly("passed");
            project.recorder.drained();
            project.passed("1");
        }
    }
}
