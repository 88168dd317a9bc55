package dev.sluice.internal.pipeline;

import static dev.sluice.testing.Scripts.tree;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.serve.CommandServer;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.GateModule;
import dev.sluice.testing.Waiting;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AfterWorkTest {
    @TempDir
    Path folder;

    private CommandServer serve(String source) throws IOException {
        Folders.project(
                folder,
                """
                functions:
                  after: { file: after.js, trigger: after-publish, channel: c, retries: 2, limits: { timeout: 2m } }
                  mend: { file: mend.js, trigger: request, path: mend }
                """,
                "after.js",
                source,
                "mend.js",
                "export default async (_, response) => response.send(await require('kvstore').set('mended', true))");
        return new CommandServer(folder, folder.resolve("data"));
    }

    /** A retry comes due by the test's clock, which is moved on until the server has noticed. */
    private static JsonNode awaitDeadLetter(CommandServer server) {
        while (true) {
            JsonNode letters = tree(server.client
                            .get("/admin/dead-letters", server.admin())
                            .body())
                    .get("deadLetters");
            if (!letters.isEmpty()) {
                return letters.get(0);
            }
            server.clock.advance(Duration.ofMillis(100));
        }
    }

    @Test
    void aFailingRunIsRetriedThenBuriedAndCanBeReplayed() throws IOException {
        try (CommandServer server = serve("""
                export default async (r) => {
                  if (!(await require('kvstore').get('mended'))) throw new Error('not yet');
                  console.log(r.message.n, r.params.uuid, r.channels[0]);
                  return r.ok();
                }""")) {
            server.client.post("/v1/channels/c/messages?uuid=sender", "{\"n\":1}");
            JsonNode letter = awaitDeadLetter(server);
            assertThat(server.recorder.failures()).hasSize(3);
            assertThat(letter.get("attempts").intValue()).isEqualTo(3);
            assertThat(letter.get("error").textValue()).contains("Error: not yet", "after.js:2");
            assertThat(server.cli("", "dead-letters", "list").out()).contains("after", "Error: not yet", "{\"n\":1}");
            assertThat(server.cli("", "dead-letters", "drop").status()).isEqualTo(2);
            assertThat(server.cli("", "dead-letters", "drop", 999).status()).isEqualTo(1);

            server.client.get("/fn/mend");
            assertThat(server.cli("", "dead-letters", "replay", letter.get("id"))
                            .out())
                    .isEqualTo("Replaying 1\n");
            server.recorder.await(() -> server.recorder.logs().contains("1 sender c"));
            assertThat(server.cli("", "dead-letters", "--json").out()).isEmpty();
        }
    }

    @Test
    void aBacklogWaitsOnDiskAndIsResumedAfterARestart() throws IOException {
        int count = 1100;
        try (CommandServer server =
                serve("export default (r) => { require('gate').wait(" + GateModule.newGate() + "); return r.ok(); }")) {
            IntStream.range(0, count).forEach(i -> server.client.accepted("c", "" + i));
            assertThat(server.recorder.ran()).hasSize(1024);
        }
        try (CommandServer server = serve("export default (r) => { console.log(r.message); return r.ok(); }")) {
            server.recorder.await(() -> server.recorder.logs().size() == count);
            List<Integer> seen =
                    server.recorder.logs().stream().map(Integer::valueOf).toList();
            assertThat(seen)
                    .containsExactlyInAnyOrderElementsOf(
                            IntStream.range(0, count).boxed().toList());
        }
    }

    @Test
    void aBackupOfALiveServerRestores() throws IOException {
        Path copy = Files.createDirectories(folder.resolve("restored")).resolve("sluice.db");
        try (CommandServer server = serve("export default (r) => r.ok()")) {
            server.client.accepted("c", "\"kept\"");
            assertThat(server.cli("", "backup", copy).out()).startsWith("Saved ");
            assertThat(server.cli("", "backup", copy).err()).contains("exists already");
            assertThat(server.client.get("/admin/backup").statusCode()).isEqualTo(401);
        }
        try (CommandServer restored = new CommandServer(folder, copy.getParent())) {
            assertThat(restored.client.history("c").findValuesAsText("message")).containsExactly("kept");
        }
    }

    private Path limitedTo(int concurrency, String name) {
        return Folders.project(
                folder.resolve(name),
                "functions: { after: { file: f.js, trigger: after-publish, channel: c, concurrency: " + concurrency
                        + ", limits: { timeout: 2m } } }",
                "f.js",
                "export default async (r) => { console.log(r.message.n); await require('gate').wait(r.message.gate); return r.ok(); } // "
                        + name);
    }

    @Test
    void concurrencyHoldsAcrossADeploymentAndForATracedPublish() {
        List<String> gates = Stream.generate(GateModule::newGate).limit(5).toList();
        IntFunction<String> message = n -> "{\"n\":" + n + ",\"gate\":" + gates.get(n) + "}";
        try (CommandServer server = new CommandServer(limitedTo(2, "first"), folder.resolve("data"))) {
            IntStream.range(0, 3).forEach(n -> server.client.accepted("c", message.apply(n)));
            server.recorder.await(() -> server.recorder.logs().size() == 2);
            server.cli("", "deploy", limitedTo(2, "second"));
            server.client.accepted("c", message.apply(3));
            CompletableFuture<HttpResponse<String>> trace =
                    server.client.postAsync("/admin/trace/c", message.apply(4), server.admin());
            Waiting.until(() -> server.client.history("c").size() == 5);
            assertThat(server.recorder.ran()).hasSize(2);

            GateModule.open(gates.get(0));
            server.recorder.await(() -> server.recorder.logs().size() == 3);
            assertThat(server.recorder.logs().getLast())
                    .as("the traced one goes ahead")
                    .isEqualTo("4");
            assertThat(server.recorder.ran()).hasSize(3);

            gates.forEach(GateModule::open);
            JsonNode report = tree(Futures.await(trace).body());
            assertThat(report.get("complete").asBoolean()).isTrue();
            assertThat(report.at("/runs/0/outcome").asText()).isEqualTo("ok");
            server.recorder.await(() -> server.recorder.logs().size() == 5);
        }
    }

    @Test
    void runsThatThereIsNoRoomForAreTriedAgainAndAreNotFailures() throws IOException {
        String gate = GateModule.newGate();
        String large = '"' + "x".repeat(1_000_000) + '"';
        try (CommandServer server =
                serve("export default (r) => require('gate').wait(" + gate + ").then(() => r.ok())")) {

            IntStream.range(0, 70).forEach(_ -> server.client.accepted("c", large));
            server.recorder.await(() -> !server.recorder.failures().isEmpty());
            GateModule.open(gate);
            Waiting.until(() -> {
                server.clock.advance(Duration.ofMillis(100));
                return server.client
                                .get("/admin/functions", server.admin())
                                .body()
                                .split("\"backlog\":0", -1)
                                .length
                        == 3;
            });
            assertThat(server.cli("", "dead-letters", "--json").out()).isEmpty();
        }
    }
}
