package dev.sluice.internal.pipeline;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.sluice.api.Json;
import dev.sluice.testing.Folders;
import dev.sluice.testing.GateModule;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestServer;
import dev.sluice.testing.Waiting;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Keys, windows and scheduled messages, on a server with SQLite whose clock the test moves. */
class DurableWorkTest {
    private static final String MANIFEST = """
            functions:
              ordered: { file: ordered.js, trigger: after-publish, channel: keyed, key: $.k, retries: 1, limits: &roomy { cpu: 30s, timeout: 2m } }
              window: { file: window.js, trigger: window, channel: "w.*", key: $.k, every: 1m, when: "!@.skip", limits: *roomy }
              script: { file: script.js, trigger: before-publish, channel: run, limits: *roomy }
              relay: { file: script.js, trigger: window, channel: relayed, every: 1m, limits: *roomy }
            channels:
              strict: { schema: { type: string } }
            """;

    @TempDir
    Path root;

    private TestServer server;

    @BeforeEach
    void start() {
        Folders.project(root, MANIFEST, "ordered.js", """
                export default async (r) => {
                  console.log(`${r.message.n}#${r.attempt}`);
                  if (r.message.gate) await require('gate').wait(r.message.gate);
                  if (r.attempt <= r.message.failures) throw new Error('no');
                  await require('pubnub').publish({ channel: 'done', message: r.timetoken, idempotencyKey: r.timetoken });
                  return r.ok();
                }""", "window.js", """
                export default ({ key, start, end, messages, part, last, ok }) => {
                  if (key === 'bad') throw new Error('no');
                  console.log(JSON.stringify([key, start % 3600000, end - start, messages.map((m) => m.n), part, last]));
                  return ok();
                }""", "script.js", """
                const scheduler = require('scheduler'), kv = require('kvstore');
                export default async (r) => {
                  const again = (id) => scheduler.publish({ id, channel: 'run', message: r.message, delay: 1000 });
                  console.log(String(await eval(r.message ?? r.messages[0]).catch((error) => error.message)));
                  return r.ok();
                }""");
        server = new TestServer(root, root.resolve("data"));
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private void restart() {
        server.close();
        server = new TestServer(root, root.resolve("data"));
    }

    private List<String> awaitLogs(int count) {
        server.recorder.await(() -> server.recorder.logs().size() >= count);
        return server.recorder.logs();
    }

    private String run(String script) {
        server.client.accepted("run", TextNode.valueOf(script).toString());
        return server.recorder.logs().getLast();
    }

    private JsonNode admin(String path) {
        return Scripts.tree(server.client.get(path, server.admin()).body());
    }

    /** Moves the clock on by seconds until the condition holds, since a retry is planned only once its run has ended. */
    private void tickUntil(BooleanSupplier condition) {
        Waiting.until(() -> {
            server.clock.advance(Duration.ofSeconds(1));
            return condition.getAsBoolean();
        });
    }

    @Test
    void runsOfOneKeyKeepTheirOrderThroughARetryADeadLetterAndARestartWhileOthersGoOn() {
        String gate = GateModule.newGate();
        String first = server.client.accepted("keyed", "{\"k\":1,\"n\":\"a\",\"failures\":1,\"gate\":" + gate + "}");
        server.client.accepted("keyed", "{\"k\":1.0,\"n\":\"b\",\"failures\":2}");
        String third = server.client.accepted("keyed", "{\"k\":1,\"n\":\"c\"}");
        server.client.accepted("keyed", "{\"k\":\"1\",\"n\":\"other\"}");
        server.client.accepted("keyed", "{\"n\":\"none\"}");
        assertThat(awaitLogs(3)).containsExactlyInAnyOrder("a#1", "other#1", "none#1");
        Waiting.until(() -> admin("/admin/functions").at("/functions/0/backlog").asInt() == 3);

        restart();
        GateModule.open(gate);
        tickUntil(() -> server.client.history("done").size() == 4);

        assertThat(server.recorder.logs()).containsExactly("a#1", "a#2", "b#1", "b#2", "c#1");
        assertThat(server.client.history("done").findValuesAsText("message")).endsWith(first, third);
        assertThat(admin("/admin/dead-letters").findValuesAsText("n")).containsExactly("b");
    }

    @Test
    void windowsCloseByKeyEvenIfTheServerWasDown() {
        JsonNode trace = Scripts.tree(server.client
                .post("/admin/trace/w.1", "{\"k\":\"a\",\"n\":1}", server.admin())
                .body());
        List.of(
                        "{\"k\":7,\"n\":2}",
                        "{\"k\":\"a\",\"n\":3}",
                        "{\"n\":4}",
                        "{\"k\":\"a\",\"skip\":1}",
                        "{\"k\":\"bad\"}")
                .forEach(message -> server.client.accepted("w.2", message));
        assertThat(trace.at("/windows/0/key").asText()).isEqualTo("a");
        assertThat(server.recorder.ran()).isEmpty();

        restart();
        server.clock.advance(Duration.ofMinutes(3));
        server.client.accepted("w.1", "{\"k\":\"a\",\"n\":5}");

        assertThat(awaitLogs(3))
                .containsExactlyInAnyOrder(
                        "[\"a\",0,60000,[1,3],1,true]", "[7,0,60000,[2],1,true]", "[null,0,60000,[4],1,true]");
        server.clock.advance(Duration.ofMinutes(1));
        assertThat(awaitLogs(4).getLast()).isEqualTo("[\"a\",180000,60000,[5],1,true]");
        Waiting.until(() -> !admin("/admin/dead-letters").get("deadLetters").isEmpty());
        assertThat(admin("/admin/dead-letters").at("/deadLetters/0/window/key").asText())
                .isEqualTo("bad");
        assertThat(admin("/admin/dead-letters").at("/deadLetters/0/message")).hasToString("[{\"k\":\"bad\"}]");
    }

    @Test
    void equalValuesAreOneKeyWhateverElseTheMessageHolds() {
        Stream.of(
                        "[100,{\"a\":1,\"b\":2}]",
                        "[1.0e2,{\"b\":2,\"a\":1}],\"x\":1e99999999999",
                        "100e2147483647",
                        "\"\\ud800\"",
                        "\"\\ud801\"")
                .forEach(key -> server.client.accepted("w.1", "{\"n\":0,\"k\":" + key + "}"));
        server.clock.advance(Duration.ofMinutes(1));

        assertThat(awaitLogs(4))
                .hasSize(4)
                .contains("[[100,{\"a\":1,\"b\":2}],0,60000,[0,0],1,true]", "[\"\\ud801\",0,60000,[0],1,true]");
    }

    @Test
    void aWindowHasTheFewestHopsOfItsMessages() {
        String send = "require('pubnub').publish({ channel: '%s', message: %s }).then(() => 'sent')";
        String script = send.formatted("out", 1);
        for (String channel : List.of("relayed", "run", "run")) {
            script = send.formatted(channel, TextNode.valueOf(script));
        }
        run(script);
        server.client.accepted("relayed", "0");
        server.clock.advance(Duration.ofMinutes(1));

        assertThat(awaitLogs(4).getLast()).isEqualTo("sent");
    }

    @Test
    void windowsWaitWhileTheirFunctionHasAnotherTrigger() {
        server.client.accepted("relayed", "\"Promise.resolve('kept')\"");
        server.client.post("/admin/functions/relay/stop", "", server.admin());
        assertThat(server.client
                        .post("/admin/backlog/move?function=relay&to=ordered", "", server.admin())
                        .statusCode())
                .isEqualTo(409);
        server.client.post("/admin/functions/relay/start", "", server.admin());

        Folders.write(
                root.resolve("sluice.yaml"),
                MANIFEST.replace("window, channel: relayed, every: 1m", "after-publish, channel: relayed"));
        restart();
        server.client.accepted("w.1", "{}");
        server.clock.advance(Duration.ofMinutes(1));
        awaitLogs(1);
        Folders.write(root.resolve("sluice.yaml"), MANIFEST);
        restart();

        tickUntil(() -> server.recorder.logs().contains("kept"));
        assertThat(admin("/admin/dead-letters").get("deadLetters")).isEmpty();
    }

    @Test
    void aScheduledMessageCanBeCancelledUntilItIsStored() {
        String gate = GateModule.newGate();
        String slow = "console.log('begun'), require('gate').wait(" + gate + ").then(() => 'ended')";
        run("scheduler.publish({ id: 'a', channel: 'run', delay: 1000, message: " + TextNode.valueOf(slow) + " })");
        server.clock.advance(Duration.ofSeconds(1));
        awaitLogs(2);

        assertThat(run("scheduler.cancel('a')")).isEqualTo("true");
        GateModule.open(gate);
        awaitLogs(4);
        run("scheduler.cancel('a')");

        assertThat(server.client.history("run").findValuesAsText("message"))
                .hasSize(3)
                .doesNotContain(slow);
    }

    @Test
    void aWindowTakesTheDeepestMessage() {
        server.client.accepted(
                "w.1", "{\"n\":1,\"deep\":" + "[".repeat(Json.MAX_DEPTH - 1) + "]".repeat(Json.MAX_DEPTH - 1) + "}");
        server.clock.advance(Duration.ofMinutes(1));

        assertThat(awaitLogs(1)).containsExactly("[null,0,60000,[1],1,true]");
    }

    @Test
    void aScheduledMessageIsReplacedCancelledOrPublishedOnceAfterARestart() {
        run("scheduler.publish({ id: 'a', channel: 'out', message: 'replaced', delay: 1000 })");
        run("scheduler.publish({ id: 'a', channel: 'out', message: 'second', meta: { m: 1 }, delay: 9000 })");
        run("scheduler.publish({ channel: 'out', message: 'first', at: new Date('2026-01-01T00:00:05Z') })");
        run("scheduler.publish({ id: 'b', channel: 'out', message: 'cancelled', delay: 1000 })");
        assertThat(List.of(run("scheduler.cancel('b')"), run("scheduler.cancel('b')")))
                .containsExactly("true", "false");
        assertThat(server.client.get("/metrics").body()).contains("sluice_scheduled_messages 2.0");
        assertThat(server.client.get("/healthz").body()).contains("ok");

        restart();
        server.clock.advance(Duration.ofSeconds(9));
        server.client.getUntil("/metrics", "sluice_scheduled_messages 0.0");

        assertThat(server.client.history("out").findValuesAsText("message")).containsExactly("first", "second");
        assertThat(server.client.history("out").at("/1/meta")).hasToString("{\"m\":1}");
    }

    @Test
    void aScheduledMessageThatIsRefusedBecomesADeadLetter() {
        run("scheduler.publish({ id: 'a', channel: 'strict', message: 1, delay: 0 })");

        tickUntil(() -> !admin("/admin/dead-letters").get("deadLetters").isEmpty());

        assertThat(admin("/admin/dead-letters").at("/deadLetters/0").toString())
                .contains("sluice:scheduler", "\"scheduledAs\":\"a\"", "schema");
    }

    @Test
    void aMessageRepeatsForEverUnderItsOwnIdButCannotMultiply() {
        run("again('beat')");
        tickUntil(() -> server.recorder.logs().size() > 5);
        assertThat(server.recorder.logs()).containsOnly("beat");
        Waiting.until(() -> {
            run("scheduler.cancel('beat')");
            return server.client.get("/metrics").body().contains("sluice_scheduled_messages 0.0");
        });

        run("Promise.all([again(), again()])");
        tickUntil(() -> server.client.get("/metrics").body().contains("sluice_scheduled_messages 0.0"));

        assertThat(server.client.history("run").findValuesAsText("message"))
                .filteredOn(text -> text.startsWith("Promise"))
                .hasSize(1 + 2 + 4 + 8);
        assertThat(server.recorder.logs()).anyMatch(line -> line.contains("limit of 3 hops"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            { channel: 'c', message: 1 }                      | either delay or at
            { channel: 'c', message: 1, delay: NaN }          | delay must be a number of milliseconds
            { channel: 'c', message: 1, delay: 1e300 }        | up to 10 years ahead
            { channel: 'c', message: 1, at: 'tomorrow' }      | at must be a Date
            { channel: 'c*', message: 1, delay: 1 }           | *
            { id: '', channel: 'c', message: 1, delay: 1 }    | id must have 1 to 255 characters
            """)
    void aBadScheduleIsRefusedAtOnce(String options, String problem) {
        assertThat(run("scheduler.publish(" + options + ")")).contains(problem);
    }

    @Test
    void aThousandOverlappingUpdatesAllApply() {
        Json script = Json.parse("\"kv.update('n', (n) => n + 1)\"");

        await(CompletableFuture.allOf(Stream.generate(() -> server.server.publish("run", script))
                .limit(1000)
                .toArray(CompletableFuture<?>[]::new)));

        assertThat(run("kv.get('n')")).isEqualTo("1000");
    }
}
