package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Json;
import dev.sluice.cli.serve.CommandServer;
import dev.sluice.internal.concurrent.Loop;
import dev.sluice.internal.sqlite.SqliteBackend;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.Jobs;
import dev.sluice.testing.Folders;
import dev.sluice.testing.GateModule;
import dev.sluice.testing.LogCapture;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.Stores;
import dev.sluice.testing.TestClock;
import dev.sluice.testing.Waiting;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever is dropped, held up or let by is said where an operator looks. */
class WarningsTest {
    private static final String OK = "export default (r) => { console.log(r.message); return r.ok(); }";

    @TempDir
    Path root;

    private CommandServer serve(String functions, String source) {
        Path project = Folders.project(root.resolve("project"), "functions: { " + functions + " }", "f.js", source);
        return new CommandServer(project, root.resolve("data"));
    }

    private static String after(String name) {
        return name + ": { file: f.js, trigger: after-publish, channel: c, concurrency: 1, limits: { timeout: 2m } }";
    }

    private static String health(CommandServer server) {
        HttpResponse<String> reply = server.client.get("/healthz");
        assertThat(reply.statusCode()).isEqualTo(200);
        return reply.body();
    }

    @Test
    void aStoppedBeforeFunction() {
        try (LogCapture log = new LogCapture();
                CommandServer server = serve("redact: { file: f.js, trigger: before-publish, channel: c }", OK)) {
            String words = "'redact' is stopped, so messages on c pass unfiltered";
            assertThat(server.cli("", "stop", "redact").err()).contains(words);
            assertThat(server.cli("", "functions").err()).contains(words);
            assertThat(health(server))
                    .isEqualTo(
                            "{\"status\":\"degraded\",\"functions\":[{\"function\":\"redact\",\"state\":\"bypassed\"}]}");
            assertThat(server.client.get("/metrics").body())
                    .contains("sluice_function_bypassed{function=\"redact\"} 1");
            Waiting.until(() -> log.lines().toString().contains(words));
            assertThat(server.cli("", "start", "redact").err()).isEmpty();
            assertThat(health(server)).contains("ok");
        }
    }

    @Test
    void aStrandedBacklogWhichCanBeMovedOrDropped() {
        String gate = GateModule.newGate();
        try (CommandServer server = serve(
                after("old") + ", " + after("gone"),
                "export default (r) => require('gate').wait(" + gate + ").then(() => r.ok())")) {
            IntStream.range(0, 4).forEach(n -> server.client.accepted("c", "" + n));
            assertThat(server.cli("", "backlog", "drop", "old").err()).contains("stop it first");
            Path renamed = Folders.project(root.resolve("next"), "functions: { " + after("new") + " }", "f.js", OK);
            assertThat(server.cli("", "deploy", renamed).err())
                    .contains("backlog of 4", "sluice backlog move old OTHER");
            GateModule.open(gate);
            server.client.getUntil("/metrics", "sluice_function_stranded{function=\"old\"} 3");
            server.client.getUntil("/metrics", "sluice_function_stranded{function=\"gone\"} 3");
            assertThat(health(server)).contains("{\"function\":\"old\",\"state\":\"stranded\"}");

            assertThat(server.cli("", "backlog", "move", "old").status()).isEqualTo(2);
            assertThat(server.cli("", "backlog", "move", "old", "nwe").err()).contains("no After function 'nwe'");
            assertThat(server.cli("", "backlog", "move", "old", "new").out()).isEqualTo("Moved 3 to new\n");
            assertThat(server.cli("", "backlog", "drop", "gone").out()).isEqualTo("Dropped 3\n");
            server.recorder.await(() -> server.recorder.logs().equals(List.of("1", "2", "3")));
            assertThat(health(server)).contains("ok");
        }
    }

    @Test
    void deadLettersThatMakeWayForNewOnes() {
        Jobs.Task task = new Jobs.Task("f", Json.NULL, Json.parse("{}"));
        try (Backend backend = SqliteBackend.open(root.resolve("data"), Stores.settings(new TestClock()))) {
            backend.contents()
                    .add(IntStream.rangeClosed(1, Jobs.MAX_DEAD_LETTERS)
                            .<Item>mapToObj(id -> new Item.Buried(
                                    new Jobs.DeadLetter(new Jobs.Job(id, task, 1, 0, null), "why", Instant.EPOCH)))
                            .toList());
        }
        try (CommandServer server = serve(after("f"), "export default () => { throw 1; }")) {
            server.client.accepted("c", "1");
            server.client.getUntil("/metrics", "sluice_function_dead_letters_dropped_total{function=\"f\"} 1");
            assertThat(health(server)).contains("dead-letters-full");
            assertThat(server.cli("", "functions").err()).contains("each new one deletes the oldest");
        }
    }

    @Test
    void linesThatAFunctionLogsTooFast() {
        String source =
                "export default (r) => { for (let i = 0; i < 50; i++) console.log('x'.repeat(r.message)); return r.ok(); }";
        String function = ": { file: f.js, trigger: before-publish, limits: { cpu: 30s, timeout: 2m }, channel: ";
        try (CommandServer server = serve("many" + function + "many }, long" + function + "long }", source)) {
            IntStream.range(0, 41).forEach(_ -> server.client.accepted("many", "1"));
            IntStream.range(0, 6).forEach(_ -> server.client.accepted("long", "4092"));
            assertThat(server.client.get("/metrics").body())
                    .contains(
                            "sluice_function_log_lines_dropped_total{function=\"many\"} 50",
                            "sluice_function_log_lines_dropped_total{function=\"long\"} 44");
            assertThat(Scripts.tree(server.client
                                    .post("/admin/trace/many", "1", server.admin())
                                    .body())
                            .at("/runs/0/logs"))
                    .hasSize(50);
            Waiting.until(
                    () -> server.cli("", "logs", "many", "--tail", 1).out().contains("left out"));
            server.clock.advance(Duration.ofSeconds(1));
            server.client.accepted("many", "7");
            assertThat(server.cli("", "logs", "many", "--tail", 5).out()).contains("xxxxxxx");
        }
    }

    @Test
    void aLoopThatKeepsFailing() {
        try (CommandServer server = serve(after("f"), OK)) {
            try (Loop loop = new Loop("doomed", () -> {
                        throw new OutOfMemoryError("expected by this test");
                    })
                    .start()) {
                Waiting.until(() -> {
                    loop.wake();
                    return server.client.get("/healthz").statusCode() == 503;
                });
                assertThat(server.client.get("/healthz").body())
                        .isEqualTo("{\"status\":\"failing\",\"loops\":[\"doomed\"]}");
                assertThat(server.client.get("/readyz").statusCode()).isEqualTo(503);
            }
            assertThat(server.client.get("/readyz").statusCode()).isEqualTo(200);
        }
    }
}
