package dev.sluice.release;

import dev.sluice.testing.Folders;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a server says of its connectors, which the pinned project has none of. */
class ConnectorsPinTest {
    @Test
    void membersAndMetrics(@TempDir Path folder) throws IOException {
        Path project = Folders.project(
                folder.resolve("project"), "sinks: { k: { url: 'http://127.0.0.1:1', channel: unused } }");
        Set<String> facts = new TreeSet<>();
        try (TestServer server = new TestServer(project, folder.resolve("data"))) {
            for (String path : List.of("/healthz", "/admin/connectors")) {
                Scripts.tree(server.client.get(path, server.admin()).body())
                        .at("/connectors/0")
                        .fieldNames()
                        .forEachRemaining(name -> facts.add(path + " has connectors/*/" + name));
            }
            server.client
                    .get("/metrics")
                    .body()
                    .lines()
                    .filter(line -> line.startsWith("sluice_connector_"))
                    .forEach(line -> facts.add(line.substring(0, line.lastIndexOf(' '))));
        }
        Pin.check("connectors.txt", facts);
    }
}
