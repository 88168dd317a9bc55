package dev.sluice.cli;

import static dev.sluice.testing.Scripts.tree;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.ServerProcess;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServeIT {
    @TempDir
    Path folder;

    @Test
    void theMainJobSurvivesAKill() throws IOException, InterruptedException {
        String order = Files.readString(Folders.EXAMPLES.resolve("samples/order.json"));
        JsonNode history;
        try (ServerProcess server = ServerProcess.serve(Folders.EXAMPLES, folder);
                Client.Events review = server.client().subscribe("review")) {
            server.client().accepted("orders.eu", order);
            assertThat(review.next().message().at("/customer/orderNumber").intValue())
                    .isEqualTo(1);

            Process second = ServerProcess.command(
                            ServerProcess.DIST, "serve", Folders.EXAMPLES, "--port=0", "--data", folder)
                    .start();
            assertThat(new String(second.getErrorStream().readAllBytes(), UTF_8))
                    .contains("in use by another Sluice server");
            assertThat(second.waitFor()).isEqualTo(1);

            server.client().accepted("orders.eu", order);
            history = server.client().history("*");
            server.kill();
        }
        try (ServerProcess server = ServerProcess.serve(Folders.EXAMPLES, folder)) {
            assertThat(server.client().history("*")).hasSize(4).isEqualTo(history);
            assertThat(tree(server.client().get("/fn/customers?id=cus-77120").body())
                            .get("orders")
                            .intValue())
                    .isEqualTo(2);
        }
    }

    @Test
    void commandsFindTheAdminTokenByThePortWhileTheServerRuns() throws IOException {
        ProcessBuilder command = ServerProcess.command(
                ServerProcess.DIST, "serve", Folders.EXAMPLES, "--port=0", "--data", folder.resolve("data"));
        command.environment().put("XDG_STATE_HOME", folder.toString());
        try (ServerProcess server = ServerProcess.start(command)) {
            Map<String, String> environment = Map.of(
                    "XDG_STATE_HOME",
                    folder.toString(),
                    "SLUICE_URL",
                    server.client().url());
            assertThat(Cli.run(environment, new byte[0], "versions").out()).contains("current");
            server.stop();
            assertThat(folder.resolve("sluice")).isEmptyDirectory();
        }
    }

    @Test
    void sigtermLetsWorkUnderWayFinish() throws IOException {
        Folders.project(folder, "functions: { slow: { file: slow.js, trigger: request, path: slow } }", "slow.js", """
                const pubnub = require('pubnub'), pause = () => new Promise((resolve) => setTimeout(resolve, 700));
                export default async (_, response) => {
                  await pubnub.publish({ channel: 'c', message: 'started' });
                  await pause();
                  pause().then(() => pubnub.publish({ channel: 'c', message: 'not awaited' }));
                  return response.send('finished');
                };""");
        try (ServerProcess server = ServerProcess.serve(folder, folder.resolve("data"));
                Client.Events events = server.client().subscribe("c")) {
            CompletableFuture<HttpResponse<String>> underWay = server.client().postAsync("/fn/slow", "");
            assertThat(events.next().message().textValue()).isEqualTo("started");
            server.stop();
            assertThat(Futures.await(underWay).body()).isEqualTo("finished");
            assertThat(events.next().message().textValue()).isEqualTo("not awaited");
            assertThat(server.process().exitValue()).isZero();
        }
    }

    @Test
    void hotCodeIsCompiled() throws IOException {
        Folders.project(
                folder,
                "functions: { hot: { file: hot.js, trigger: request, path: hot, limits: { cpu: 1m, timeout: 1m } } }",
                "hot.js",
                """
                function square(n) { return (n * n) & 255; }
                export default (request, response) => {
                  let sum = 0;
                  for (let i = 0; i < 1000; i++) sum += square(i);
                  return response.send(sum);
                };""");
        ProcessBuilder command = ServerProcess.command(ServerProcess.DIST, "serve", folder, "--port=0");
        command.environment()
                .put(
                        "SLUICE_JAVA_OPTS",
                        "-Dsluice.engineLog=true -Dpolyglot.engine.TraceCompilation=true"
                                + " -Dpolyglot.engine.BackgroundCompilation=false -Dpolyglot.engine.CompileOnly=square");
        try (ServerProcess server = ServerProcess.start(command)) {
            assertThat(server.readyLine()).contains("with the Graal compiler");
            assertThat(server.client().get("/fn/hot").statusCode()).isEqualTo(200);
            assertThat(server.log()).containsPattern("opt done .* square ");
        }
    }

    @Test
    void withoutTheCompilerItInterpretsAndWarnsOnce() throws IOException {
        Path dist = folder.resolve("dist");
        try (Stream<Path> files = Files.walk(ServerProcess.DIST)) {
            for (Path file : files.filter(each ->
                            !each.endsWith("compiler.jar") && !each.toString().endsWith(".aot"))
                    .toList()) {
                Files.copy(file, dist.resolve(ServerProcess.DIST.relativize(file)));
            }
        }
        try (ServerProcess server = ServerProcess.start(
                ServerProcess.command(dist, "serve", Folders.EXAMPLES, "--port=0", "--data", folder.resolve("data")))) {
            assertThat(server.readyLine()).contains("interpreted");
            server.client().accepted("chat.lobby", "{\"text\":\"hello\"}");
            server.stop();
            assertThat(server.log().lines().filter(line -> !line.contains(" INFO ")))
                    .singleElement()
                    .asString()
                    .contains("WARN", "The Graal compiler did not load");
        }
    }
}
