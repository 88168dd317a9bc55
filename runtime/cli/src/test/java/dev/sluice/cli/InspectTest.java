package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.server.Server;
import dev.sluice.internal.server.ServerBuilder;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import dev.sluice.testing.NodeSuite;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InspectTest {
    @TempDir
    Path folder;

    @Test
    void aDevToolsClientStopsStepsAndReadsWhileTheBudgetsWait() throws IOException, InterruptedException {
        Path project = Folders.project(
                folder.resolve("my shop"),
                """
                functions:
                  total: { file: total.ts, trigger: request, path: total, limits: { cpu: 1500ms, timeout: 2s } }
                """,
                "total.ts",
                """
                import tax from './tax.js';
                interface Order {
                  price: number;
                }
                export default async (request: any, response: any) => {
                  const order: Order = await request.json();
                  while (order.price < 0);
                  const net: number = order.price * 2;
                  const gross = tax(net);
                  return response.send({ gross });
                };""",
                "tax.js",
                "export default (net) => {\n  const rate = 3;\n  return net * rate;\n};");
        ServerBuilder settings = new ServerBuilder().project(project).listen(0).functionLog(_ -> {});
        try (Server server = settings.inspect(0).start()) {
            String debugger = server.debuggerUrl().orElseThrow();
            NodeSuite.run(
                    Folders.ROOT.resolve("runtime/cli/src/test/js/inspect.test.mjs"),
                    Map.of(
                            "SLUICE_URL",
                            server.url().toString(),
                            "DEBUGGER_URL",
                            debugger,
                            "PROJECT",
                            project.toRealPath().toString()),
                    folder);
        }
    }

    @Test
    void refusesWhatCannotWork() throws IOException {
        Folders.project(folder, "functions: {}");
        assertThat(Cli.run("", "dev", "--inspect", folder, "--isolation", "process")
                        .err())
                .contains("--inspect needs --isolation thread");
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertThat(Cli.run("", "dev", folder, "--backend=memory:", "--inspect=" + taken.getLocalPort())
                            .err())
                    .contains("the debugger cannot listen on port " + taken.getLocalPort());
        }
    }
}
