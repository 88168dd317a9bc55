package dev.sluice.internal.pipeline;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Json;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.store.memory.MemoryTable;
import dev.sluice.testing.GateModule;
import dev.sluice.testing.TestProject;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PipelineTest {
    private static String appending(String name) {
        return "export default (r) => { r.message.push('" + name + "'); return r.ok(); }";
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            return r.ok()                                             | passed
            return r                                                  | passed
            r.ok()                                                    | passed
            return r.ok({ not: 'the message' })                       | passed
            const { ok } = r; return ok()                             | passed
            kv.get('k').then(() => r.ok())                            | passed
            return r.abort()                                          | ABORTED
            r.ok(); return r.abort()                                  | ABORTED
            r.abort(); return r.ok()                                  | ABORTED
            r.abort(); throw new Error('late')                        | ABORTED
            return r.abort().catch(() => r.ok())                      | ABORTED
            kv.get('k').then(() => r.abort())                         | ABORTED
            Promise.resolve().then(() => 0).then(r.abort); return r.ok() | ABORTED
            return undefined                                          | FUNCTION_FAILED
            return kv.get('k').then(() => true)                       | FUNCTION_FAILED
            kv.get('k')                                               | FUNCTION_FAILED
            r.ok(); throw new Error('late')                           | FUNCTION_FAILED
            return Promise.reject(null)                               | FUNCTION_FAILED
            """)
    void outcomes(String statements, String expected) {
        try (TestProject project =
                TestProject.ofFunction("const kv = require('kvstore'); export default (r) => { " + statements + " }")) {
            Receipt receipt = project.publish("in", "1");
            assertThat(receipt instanceof Refusal refusal ? refusal.reason().name() : "passed")
                    .isEqualTo(expected);
            assertThat(project.messages())
                    .hasSize(expected.equals("passed") ? 1 : 0)
                    .allMatch("in 1"::equals);
        }
    }

    @Test
    void thePublisherLearnsWhichFunctionFailedButNotWhatItThrew() {
        try (TestProject project = TestProject.ofFunction("export default () => { throw new Error('hunter2'); }")) {
            assertThat(((Refusal) project.publish("in", "1")).message())
                    .contains("'f'")
                    .doesNotContain("hunter2");
            assertThat(project.recorder.failures().getFirst().details()).contains("hunter2", "f.js:1");
        }
    }

    @Test
    void beforeFunctionsRunInManifestOrderAndAfterFunctionsSeeTheResult() {
        try (TestProject project = TestProject.of(
                """
                functions:
                  after: { file: after.js, trigger: after-publish, channel: a.* }
                  all: { file: all.js, trigger: before-publish, channel: "*" }
                  exact: { file: exact.js, trigger: before-publish, channel: [a.b.c, a.b.*] }
                  broken: { file: broken.js, trigger: before-publish, channel: a.*, onError: pass }
                  below: { file: below.js, trigger: before-publish, channel: a.* }
                """,
                "after.js",
                "export default (r) => { console.log(r.message); r.message.push('ignored'); return r.abort(); }",
                "all.js",
                appending("all"),
                "exact.js",
                appending("exact"),
                "broken.js",
                "export default (r) => { r.message.push('half done'); throw 1; }",
                "below.js",
                appending("below"))) {
            project.publish("a.b.c", "[]");
            project.publish("a", "[]");
            project.publish("ab.c", "[]");
            assertThat(project.messages())
                    .containsExactly("a.b.c [\"all\",\"exact\",\"below\"]", "a [\"all\"]", "ab.c [\"all\"]");
            assertThat(project.recorder.drained().logs()).containsExactly("[\"all\",\"exact\",\"below\"]");
        }
    }

    @Test
    void theReplyDoesNotWaitForWorkThatWasNotAwaited() {
        try (TestProject project = TestProject.ofFunction("""
                export default (r) => {
                  require('gate').wait(r.message).then(() => require('pubnub').publish({ channel: 'later', message: 2 }));
                  return r.ok();
                }""")) {
            String gate = GateModule.newGate();
            project.passed(gate);
            assertThat(project.messages()).hasSize(1);
            GateModule.open(gate);
            project.recorder.drained();
            assertThat(project.messages()).endsWith("later 2");
        }
    }

    @Test
    void aRejectionThatNobodyHandlesIsLogged() {
        try (TestProject project =
                TestProject.ofFunction("export default (r) => { require('kvstore').get(1); return r.ok(); }")) {
            project.passed("1");
            assertThat(project.recorder.drained().logs().getFirst())
                    .startsWith("unhandled rejection: TypeError: kvstore.get")
                    .contains("f.js:1:")
                    .doesNotContain("sluice");
        }
    }

    @Test
    void invocationsThatShareAPromiseEachGetTheirOwnVerdict() {
        String gate = GateModule.newGate();
        try (TestProject project = TestProject.ofFunction("let shared; export default async (r) => { console.log('in');"
                + " await (shared ??= require('gate').wait(" + gate
                + ")); return r.message === 1 ? r.ok() : r.abort(); }")) {
            CompletableFuture<Receipt> first = project.send("in", "1");
            CompletableFuture<Receipt> second = project.send("in", "2");
            project.recorder.await(() -> project.recorder.logs().size() == 2);
            GateModule.open(gate);
            assertThat(await(first)).isInstanceOf(Receipt.Accepted.class);
            assertThat(((Refusal) await(second)).reason()).isEqualTo(Refusal.Reason.ABORTED);
        }
    }

    @Test
    void theFourthHopIsRejectedLoggedAndCounted() {
        try (TestProject project = TestProject.ofFunction("""
                export default async (r) => {
                  await require('pubnub').publish({ channel: 'in', message: r.message + 1 }).catch(() => console.log('caught'));
                  return r.ok();
                }""")) {
            project.passed("0");
            assertThat(project.messages()).containsExactly("in 3", "in 2", "in 1", "in 0");
            assertThat(project.recorder.logs())
                    .hasSize(2)
                    .endsWith("caught")
                    .first()
                    .asString()
                    .contains("limit of 3 hops");
            assertThat(project.pipeline.invoker().hopLimit().refusals()).isEqualTo(1);
        }
    }

    @Test
    void aReroutedMessageMeetsTheNewChannelsFunctionsThatHaveNotRun() {
        try (TestProject project = TestProject.of(
                """
                functions:
                  guard: { file: guard.js, trigger: before-publish, channel: out }
                  all: { file: all.js, trigger: before-publish, channel: "*" }
                  route: { file: route.js, trigger: before-publish, channel: in }
                  skipped: { file: all.js, trigger: before-publish, channel: in }
                  after: { file: all.js, trigger: after-publish, channel: out }
                """,
                "guard.js",
                appending("guard"),
                "all.js",
                appending("all"),
                "route.js",
                "export default (r) => { r.channels[0] = r.message[0]; return r.ok(); }")) {
            project.publish("in", "[\"out\"]");
            assertThat(project.messages()).containsExactly("out [\"out\",\"all\",\"guard\"]");
            assertThat(project.recorder.drained().ran()).containsExactly("all", "route", "guard", "after");
            assertThat(((Refusal) project.publish("in", "[\"a,b\"]")).message())
                    .contains("'route'", "may not contain ','");
        }
    }

    @Test
    void eachVerbMeetsItsOwnTriggers() {
        try (TestProject project = TestProject.of(
                """
                functions:
                  bp: { file: f.js, trigger: before-publish, channel: c }
                  ap: { file: f.js, trigger: after-publish, channel: c }
                  bs: { file: f.js, trigger: before-signal, channel: c }
                  as: { file: f.js, trigger: after-signal, channel: c }
                  pr: { file: f.js, trigger: after-presence, channel: c }
                """, "f.js", "export default (r) => { console.log(r.verb, r.channels[0]); return r.ok(); }")) {
            for (Verb verb : new Verb[] {Verb.FIRE, Verb.SIGNAL, Verb.PRESENCE}) {
                await(project.pipeline
                        .publishing()
                        .publish(new Publication(verb, "c", Json.parse("1"), Publisher.Options.NONE, Sender.LOCAL)));
                project.recorder.drained();
            }
            assertThat(project.recorder.ran()).containsExactly("bp", "ap", "bs", "as", "pr");
            assertThat(project.recorder.logs())
                    .containsExactly("fire c", "fire c", "signal c", "signal c", "presence c-pnpres");
            assertThat(project.messages()).containsExactly("c 1", "c-pnpres 1");
            assertThat(project.committed).noneMatch(entry -> entry.message().inHistory());
        }
    }

    @Test
    void aDeploymentSwitchesAtOnceAndLetsRunningInvocationsFinish() {
        String manifest =
                "functions: { f: { file: f.js, trigger: before-publish, channel: in, limits: { timeout: 2m } } }";
        String gate = GateModule.newGate();
        try (TestProject project = TestProject.of(
                manifest,
                "f.js",
                "export default async (r) => { await require('gate').wait(" + gate + "); return r.ok(); }")) {
            CompletableFuture<Receipt> underWay = project.send("in", "[]");
            project.deploy(manifest, "f.js", appending("new"));
            assertThatThrownBy(() -> project.deploy(manifest, "f.js", "(")).isInstanceOf(ProjectException.class);
            assertThat(project.passed("[]")).isEqualTo("[\"new\"]");
            GateModule.open(gate);
            assertThat(await(underWay)).isInstanceOf(Receipt.Accepted.class);
        }
    }

    @Test
    void intervalsRunWhenDueAndNeverOverlap() {
        String gate = GateModule.newGate();
        try (TestProject project = TestProject.of(
                        """
                        functions:
                          slow: { file: slow.js, trigger: interval, every: 5s, limits: { timeout: 2m } }
                          hourly: { file: quick.js, trigger: interval, cron: "0 * * * *" }
                        """,
                        "slow.js",
                        "export default (event) => { require('gate').wait(" + gate + "); return event.ok(); }",
                        "quick.js",
                        "export default (event) => event.ok()");
                Intervals intervals = project.pipeline.newIntervals(new MemoryTable())) {
            for (int seconds : new int[] {0, 4, 1, 60, 60}) {
                project.clock.advance(Duration.ofSeconds(seconds));
                intervals.startDueRuns();
                assertThat(project.recorder.ran()).hasSize(seconds == 0 || seconds == 4 ? 0 : 1);
            }
            project.clock.advance(Duration.ofMinutes(58));
            intervals.startDueRuns();
            assertThat(project.recorder.ran()).containsExactly("slow", "hourly");
            GateModule.open(gate);
            assertThat(project.recorder.drained().failures()).isEmpty();
        }
    }
}
