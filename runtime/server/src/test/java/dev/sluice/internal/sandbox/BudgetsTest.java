package dev.sluice.internal.sandbox;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.testing.GateModule;
import dev.sluice.testing.TestProject;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BudgetsTest {
    /** Runs {@code statements} for the message "bad", awaits a gate for a gate's name, and passes numbers. */
    private static TestProject project(String limits, String statements) {
        return TestProject.of(
                "functions: { f: { file: f.js, trigger: before-publish, channel: in, limits: { " + limits + " } } }",
                "f.js",
                """
                const kv = require('kvstore'), pubnub = require('pubnub');
                export default async (request) => {
                  if (request.message === 'bad') { %s }
                  else if (typeof request.message === 'string') { console.log('waiting'); await require('gate').wait(request.message); }
                  return request.ok();
                }""".formatted(statements));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            cpu: 100ms | while (true) {}                                             | 100 ms of CPU time (limits.cpu
            cpu: 100ms | await kv.get('k'); while (true) {}                          | limits.cpu
            cpu: 100ms | try { while (true) {} } catch { } finally { while (true) {} } | limits.cpu
            cpu: 100ms | request.ok(); request.message = { toJSON() { while (true) {} } }; | limits.cpu
            cpu: 100ms | throw { toJSON() { while (true) {} } };                     | limits.cpu
            cpu: 100ms, allocation: 99GB | while (true) await 1;                     | limits.cpu
            cpu: 100ms, kvCalls: 99999999 | while (true) await kv.get('k');          | limits.cpu
            cpu: 1m, timeout: 2s | while (true) {}                                   | 2 s from start to finish (limits.timeout
            timeout: 2s | await new Promise(() => {});                               | limits.timeout
            cpu: 1m, allocation: 20MB | const all = []; while (true) all.push({});   | 20 MB allocated (limits.allocation
            kvCalls: 3 | for (let i = 0; i < 4; i++) await kv.get('k').catch(() => {}); | 3 key-value calls (limits.kvCalls
            publishes: 2 | for (const i of [1, 2, 3]) pubnub.fire({ channel: 'x', message: i }).catch(() => {}); | 2 publishes (limits.publishes
            """)
    void anOverrunFailsTheInvocationAndNamesTheLimit(String limits, String statements, String expected) {
        try (TestProject project = project(limits, statements)) {
            Refusal refusal = (Refusal) project.publish("in", "\"bad\"");
            assertThat(refusal.reason()).isEqualTo(Refusal.Reason.FUNCTION_FAILED);
            assertThat(refusal.message()).contains("function 'f'", expected);
            assertThat(project.passed("1")).isEqualTo("1");
        }
    }

    @Test
    void endlessRecursionIsAnOrdinaryError() {
        try (TestProject project = project("cpu: 1m, allocation: 9GB", "const f = () => f() + 1; f();")) {
            assertThat(project.publish("in", "\"bad\"")).isInstanceOf(Refusal.class);
            assertThat(project.recorder.failures().getFirst().message()).contains("RangeError");
            assertThat(project.passed("1")).isEqualTo("1");
        }
    }

    @Test
    void whatARunawayLoggedIsKept() {
        try (TestProject project = project("cpu: 300ms", "console.log('before'); while (true) {}")) {
            project.publish("in", "\"bad\"");
            assertThat(project.recorder.logs()).containsExactly("before");
        }
    }

    @Test
    void thoseWhoSharedTheSandboxCanRetryAndThoseQueuedStillRun() {
        try (TestProject project = project("cpu: 300ms, timeout: 1m", "while (true) {}")) {
            CompletableFuture<Receipt> awaiting = project.send("in", GateModule.newGate());
            CompletableFuture<Receipt> runaway = project.send("in", "\"bad\"");
            CompletableFuture<Receipt> queued = project.send("in", "1");
            assertThat(((Refusal) await(awaiting)).reason()).isEqualTo(Refusal.Reason.UNAVAILABLE);
            assertThat(((Refusal) await(runaway)).reason()).isEqualTo(Refusal.Reason.FUNCTION_FAILED);
            assertThat(await(queued)).isInstanceOf(Receipt.Accepted.class);
        }
    }

    @Test
    void thousandsOfInvocationsAwaitAtOnce() {
        try (TestProject project = project("timeout: 2m", "")) {
            String gate = GateModule.newGate();
            List<CompletableFuture<Receipt>> receipts = IntStream.range(0, 5000)
                    .mapToObj(_ -> project.send("in", gate))
                    .toList();
            project.recorder.await(() -> project.recorder.logs().size() == 5000);
            assertThat(receipts).noneMatch(CompletableFuture::isDone);
            GateModule.open(gate);
            assertThat(receipts).allMatch(receipt -> await(receipt) instanceof Receipt.Accepted);
        }
    }

    @Test
    void aCachedPromiseThatWasAbandonedDoesNotHangLaterInvocations() {
        try (TestProject project = TestProject.of(
                "functions: { f: { file: f.js, trigger: before-publish, channel: in, limits: { timeout: 2s } } }",
                "f.js",
                "let cached; export default async (r) => { await (cached ??= require('gate').wait(r.message)); return r.ok(); }")) {
            assertThat(project.publish("in", GateModule.newGate())).isInstanceOf(Refusal.class);
            String open = GateModule.newGate();
            GateModule.open(open);
            assertThat(project.passed(open)).isEqualTo(open);
        }
    }

    @Test
    void logVolumeIsCapped() {
        try (TestProject project =
                project("cpu: 1m", "console.log('x'.repeat(1e5)); for (let i = 0; i < 2000; i++) console.log(i);")) {
            project.passed("\"bad\"");
            assertThat(project.recorder.logs()).hasSize(1001).endsWith("logged 1000 lines; the rest are dropped");
            assertThat(project.recorder.logs().getFirst()).hasSize(16 * 1024 + 1);
        }
    }
}
