package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.common.Terminal;
import dev.sluice.cli.run.Progress;
import dev.sluice.cli.serve.CommandServer;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.Scripts;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OperateTest {
    @TempDir
    static Path root;

    static CommandServer server;

    @BeforeAll
    static void start() throws IOException {
        String manifest = """
                functions:
                  edit: { file: edit.js, trigger: before-publish, channel: edit, limits: SLOW }
                  audit: { file: audit.js, trigger: after-publish, channel: edit, limits: SLOW }
                  judge: { file: judge.js, trigger: before-publish, channel: judged.*, limits: SLOW }
                  say: { file: say.js, trigger: before-publish, channel: say, limits: SLOW }
                  spin: { file: spin.js, trigger: before-publish, channel: spin, limits: { cpu: 200ms } }
                channels:
                  brief: { retention: 1s }
                """.replace("SLOW", "{ cpu: 30s, timeout: 2m }");
        server = new CommandServer(
                Folders.project(
                        root.resolve("project"),
                        manifest,
                        "edit.js",
                        "export default (r) => { console.warn('hi'); r.message.n++; return r.ok(); };",
                        "audit.js",
                        "export default async (r) => { await require('pubnub').publish({channel: 'audit', message: r.message}); await require('kvstore').incrCounter('seen'); return r.ok(); };",
                        "judge.js",
                        "export default (r) => { if (r.message === 2) throw new Error('two'); return r.message ? r.ok() : r.abort('zero'); };",
                        "say.js",
                        "export default (r) => { console.log(r.message); return r.ok(); };",
                        "spin.js",
                        "export default (r) => { for (;;); };"),
                root.resolve("data"));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static JsonNode get(String path) {
        return Scripts.tree(server.client.get(path, server.admin()).body());
    }

    @Test
    void tracesAllThatFollowsFromAMessage() {
        JsonNode trace = Scripts.tree(
                server.cli("", "publish", "edit", "{\"n\":1}", "--trace").out());
        assertThat(trace.get("complete").asBoolean()).isTrue();
        assertThat(trace.get("runs").findValuesAsText("function")).containsExactly("edit", "audit");
        assertThat(trace.at("/runs/0/before")).hasToString("{\"n\":1}");
        assertThat(trace.at("/runs/0/after")).hasToString("{\"n\":2}");
        assertThat(trace.at("/runs/0/logs")).hasToString("[{\"level\":\"warn\",\"message\":\"hi\"}]");
        assertThat(trace.at("/runs/1/published/0/channel").asText()).isEqualTo("audit");
        assertThat(server.cli("", "logs", "edit").out()).endsWith(" WARN  [edit edit] hi\n");
        assertThat(server.cli("", "kv", "counters").out()).isEqualTo("seen\t1\n");
    }

    @Test
    void countsOutcomesByFunctionAndNotByChannel() {
        Cli sent = server.cli("1\n0\n2\n1\n", "publish", "judged.private");
        assertThat(sent.status()).isEqualTo(1);
        assertThat(sent.out().lines()).hasSize(2);
        assertThat(sent.err()).contains("line 2: aborted by function 'judge': zero", "line 3: ");
        server.client.publish("spin", "1");

        assertThat(server.client.get("/metrics").body())
                .contains(
                        "sluice_function_invocations_total{function=\"judge\",outcome=\"ok\"} 2.0",
                        "sluice_function_invocations_total{function=\"judge\",outcome=\"aborted\"} 1.0",
                        "sluice_function_duration_seconds_bucket{function=\"judge\",le=\"+Inf\"} 4",
                        "sluice_function_budget_overruns_total{function=\"spin\"} 1.0",
                        "sluice_function_dead_letters{function=\"audit\"} 0.0",
                        "sluice_hop_refusals_total 0.0")
                .doesNotContain("judged");
        JsonNode status = get("/admin/functions");
        JsonNode buckets = status.at("/functions/2/latency/buckets");
        assertThat(status.at("/functions/2/outcomes"))
                .hasToString("{\"ok\":2,\"aborted\":1,\"failed\":1,\"unavailable\":0}");
        assertThat(buckets).hasSize(status.get("bucketsMs").size() + 1);
        assertThat(IntStream.range(0, buckets.size())
                        .map(i -> buckets.get(i).asInt())
                        .sum())
                .isEqualTo(4);
    }

    @Test
    void holdsAFollowerUntilThereIsALine() {
        String cursor = get("/admin/logs?limit=0").get("cursor").asText();
        CompletableFuture<JsonNode> held =
                CompletableFuture.supplyAsync(() -> get("/admin/logs?wait=30&after=" + cursor));
        server.client.accepted("say", "\"a\\u001b[31m\"");
        JsonNode line = Futures.await(held).at("/lines/0");
        assertThat(line.toString()).contains("\"function\":\"say\",\"version\":1,\"channel\":\"say\",\"invocation\":");
        assertThat(server.cli("", "logs", "-n", 1).out()).endsWith("a\\u001b[31m\n");
        assertThat(get("/admin/logs?after=old-5").get("restarted").asBoolean()).isTrue();
        assertThat(get("/admin/logs?after=5").at("/error/code").asText()).isEqualTo("bad_request");
    }

    @Test
    void subscribesAndPrintsMessagesAsTheyWereWritten() {
        String messages = "{\"a\":[1e2,1.50]}\n\"é\\n\"\n12345678901234567890123\nnull\n";
        assertThat(server.cli(messages, "publish", "plain.é").status()).isZero();
        assertThat(server.cli("", "subscribe", "plain.*", "--after=0", "--count=4")
                        .out())
                .isEqualTo(messages);
        assertThat(server.cli("", "subscribe", "plain.*", "--after=0", "--count=1", "--json")
                        .out())
                .contains("\"channel\":\"plain.é\"");
        assertThat(server.cli("", "publish", "plain", "oops").status()).isEqualTo(2);
    }

    @Test
    void aSubscriberIsToldOfAGapAndGoesOn() {
        String cursor = server.client.accepted("brief", "1");
        server.client.accepted("brief", "2");
        server.clock.advance(Duration.ofSeconds(2));
        server.client.accepted("brief", "3");

        Cli subscriber = server.cli("", "subscribe", "brief", "--after=" + cursor, "--count=1");

        assertThat(subscriber.out()).isEqualTo("3\n");
        assertThat(subscriber.err()).contains("have expired");
    }

    @Test
    void pointsTheWayAfterASlip() {
        assertThat(server.cli("", "logs", "judeg").err()).contains("no function 'judeg'; did you mean 'judge'?");
        assertThat(server.cli("", "deplyo").err())
                .isEqualTo("sluice: there is no command 'deplyo'; did you mean 'deploy'?\nTry 'sluice --help'.\n");
        assertThat(server.cli("", "kv", "set", "a", "oops").err()).contains("sluice kv set --help");
        assertThat(server.cli("", "help", "kv", "set").out()).startsWith("Usage: sluice kv set");
        assertThat(server.cli("", "check").err())
                .startsWith(".: has no sluice.yaml")
                .contains("sluice init");
        assertThat(server.cli("", "completion").out()).contains("(\"text\" \"json\")");
        assertThat(server.client.get("/").body()).contains("/console");
    }

    @Test
    void keepsValuesUnderAnyKey() {
        List<String> keys = List.of("..", "a/b?c=+&d", "é %");
        keys.forEach(key -> server.cli("", "kv", "set", key, "{\"n\":1.50}"));
        assertThat(server.cli("", "kv", "list").out().lines()).containsExactlyElementsOf(keys);
        assertThat(get("/admin/kv?limit=1")).hasToString("{\"keys\":[\"..\"],\"next\":\"..\"}");
        for (String key : keys) {
            assertThat(server.cli("", "kv", "get", key).out()).isEqualTo("{\"n\":1.50}\n");
            assertThat(server.cli("", "kv", "remove", key).status()).isZero();
            assertThat(server.cli("", "kv", "get", key).err()).contains("no value is stored");
        }
    }

    @Test
    void completesEveryCommand() {
        assertThat(Cli.run("", "completion").out()).contains("_picocli_sluice_rollback", "--follow");
    }

    @Test
    void showsProgressOnlyOnAScreenAndOnlyAfterAWhile() {
        for (boolean screen : List.of(true, false)) {
            ByteArrayOutputStream err = new ByteArrayOutputStream();
            AtomicLong nanos = new AtomicLong();
            Progress progress = new Progress(
                    new Terminal(null, null, new PrintStream(err, true, UTF_8), Map.of(), false, screen), nanos::get);
            progress.advance(1000);
            nanos.set(4_000_000_000L);
            progress.advance(1000);
            progress.clear();
            assertThat(err.toString(UTF_8)).isEqualTo(screen ? "\r2,000 messages, 500 a second\033[K\r\033[K" : "");
        }
    }
}
