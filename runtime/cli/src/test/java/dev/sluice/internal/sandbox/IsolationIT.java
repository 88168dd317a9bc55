package dev.sluice.internal.sandbox;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.MockService;
import dev.sluice.testing.ServerProcess;
import dev.sluice.testing.Waiting;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IsolationIT {
    @TempDir
    Path folder;

    private ServerProcess serve(String javaOptions, String... flags) throws IOException {
        Folders.project(
                folder,
                """
                functions:
                  count: { file: count.js, trigger: request, path: count }
                  hang: { file: hang.js, trigger: request, path: hang, limits: { timeout: 4m } }
                  leak: { file: leak.js, trigger: request, path: leak, limits: { cpu: 1m, timeout: 1m } }
                  hold: { file: hold.js, trigger: request, path: hold, limits: { cpu: 1m, timeout: 4m } }
                  fetch: { file: fetch.js, trigger: request, path: fetch, limits: { cpu: 1m, timeout: 4m } }
                outbound: { allow: [127.0.0.1] }
                """,
                "count.js",
                "export default async (_, response) => response.send('count ' + await require('kvstore').incrCounter('n'))",
                "hang.js",
                "export default async () => { await require('pubnub').publish({ channel: 'c', message: 1 }); await new Promise(() => {}); }",
                "hold.js",
                "export default async (_, response) => { const held = new Uint8Array(3e6); await new Promise((go) => setTimeout(go, 200_000)); return response.send(held.length); }",
                "fetch.js",
                "export default async (request, response) => response.send((await require('xhr').fetch(request.body, { timeout: 60_000 })).body.length)",
                "leak.js",
                "const kept = []; export default (_, response) => response.send(kept.push(new Uint8Array(500_000)))");
        ProcessBuilder command = ServerProcess.command(ServerProcess.DIST, "serve", folder, "--port=0");
        command.command(
                Stream.concat(command.command().stream(), Stream.of(flags)).toList());
        command.environment()
                .put("SLUICE_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Dpolyglot.engine.Compilation=false " + javaOptions);
        return ServerProcess.start(command);
    }

    private static ProcessHandle onlyChild(ServerProcess server) {
        List<ProcessHandle> children = server.process().children().toList();
        assertThat(children).hasSize(1);
        return children.getFirst();
    }

    @ParameterizedTest
    @ValueSource(strings = {"thread", "process"})
    void callsThatHoldMoreThanTheHeapBetweenThemAreRefusedAndOthersGoOn(String isolation) throws IOException {
        byte[] large = new byte[8_000_000];
        try (MockService service = new MockService().on("/large", exchange -> MockService.reply(exchange, 200, large));
                ServerProcess server = serve("-Xmx256m", "--isolation", isolation, "--sandbox-heap", "256MiB")) {
            Client client = server.client();
            List<CompletableFuture<HttpResponse<String>>> holding = Stream.generate(
                            () -> client.postAsync("/fn/hold", ""))
                    .limit(150)
                    .toList();
            Waiting.until(() -> holding.stream().filter(Future::isDone).count() > 140);
            assertThat(holding)
                    .filteredOn(Future::isDone)
                    .extracting(call -> call.resultNow().statusCode())
                    .containsOnly(503);

            List<CompletableFuture<HttpResponse<String>>> fetching = Stream.generate(
                            () -> client.postAsync("/fn/fetch", service.url() + "/large"))
                    .limit(16)
                    .toList();
            assertThat(fetching)
                    .extracting(call -> await(call).statusCode())
                    .contains(200)
                    .isSubsetOf(200, 503);

            assertThat(client.get("/fn/count").body()).isEqualTo("count 1");
            assertThat(client.get("/healthz").body()).doesNotContain("isolated");
            assertThat(server.log()).contains("invocations that await: [hold]").doesNotContain("OutOfMemory");
        }
    }

    @Test
    void aLeakIsRecycledBeforeTheHeapIsFull() throws IOException {
        try (ServerProcess server = serve("-Xms160m -Xmx160m -Xmn16m")) {
            List<Integer> kept = IntStream.range(0, 700)
                    .mapToObj(_ -> {
                        HttpResponse<String> reply = server.client().get("/fn/leak");
                        assertThat(reply.statusCode()).as(reply.body()).isEqualTo(200);
                        return Integer.parseInt(reply.body());
                    })
                    .toList();
            assertThat(kept.stream().filter(count -> count == 1).count()).isGreaterThan(1);
            server.stop();
            assertThat(server.log()).contains("globals are the cause: [leak]").doesNotContain("OutOfMemory");
        }
    }

    @Test
    void aDeadOrFrozenChildIsReplacedWhileTheHostKeepsItsConnectionsAndData() throws IOException, InterruptedException {
        assumeTrue(Files.isDirectory(Path.of("/proc/self")), "this test reads /proc");
        try (ServerProcess server = serve("-Dpassword=hunter2", "--isolation=process", "--sandbox-heap=200MiB");
                Client.Events events = server.client().subscribe("c")) {
            Client client = server.client();
            ProcessHandle first = onlyChild(server);
            assertThat(Files.readString(Path.of("/proc/" + first.pid() + "/environ")))
                    .isEmpty();
            assertThat(first.info().commandLine().orElseThrow())
                    .contains("-Xmx200m")
                    .doesNotContain("hunter2");
            assertThat(client.get("/fn/count").body()).isEqualTo("count 1");

            CompletableFuture<HttpResponse<String>> underWay = client.postAsync("/fn/hang", "");
            assertThat(events.next().message().intValue()).isEqualTo(1);
            first.destroyForcibly();
            assertThat(await(underWay).statusCode()).isEqualTo(503);
            assertThat(await(underWay).headers().firstValue("retry-after")).isPresent();
            assertThat(client.getUntil("/fn/count", "count 2")).isEqualTo("count 2");
            assertThat(client.get("/healthz").body())
                    .contains("\"hang\"", "isolated")
                    .doesNotContain("count");

            ProcessHandle second = onlyChild(server);
            assertThat(new ProcessBuilder("sh", "-c", "kill -STOP " + second.pid())
                            .start()
                            .waitFor())
                    .isZero();
            assertThat(client.getUntil("/fn/count", "count 3")).isEqualTo("count 3");
            await(second.onExit());

            client.accepted("c", "2");
            assertThat(events.next().message().intValue()).isEqualTo(2);

            List<ProcessHandle> children = server.process().children().toList();
            assertThat(children).isNotEmpty();
            server.kill();
            for (ProcessHandle child : children) {
                // An orphan that has ended stays in the process table until it is reaped, but has no command line.
                while (child.info().commandLine().isPresent()
                        && !Thread.currentThread().isInterrupted()) {
                    Thread.onSpinWait();
                }
                assertThat(child.info().commandLine()).isEmpty();
            }
        }
    }
}
