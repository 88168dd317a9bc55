package dev.sluice.internal.http;

import dev.sluice.testing.Folders;
import dev.sluice.testing.NodeSuite;
import dev.sluice.testing.TestServer;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UserPagesTest {
    private static final Path SUITE = Folders.ROOT.resolve("runtime/server/src/test/js/pages");

    @Test
    void noPageOfAProjectReachesTheConsolesTokenInChromium(@TempDir Path scratch) throws Exception {
        try (TestServer server = new TestServer(SUITE.resolve("project"), scratch.resolve("data"))) {
            NodeSuite.run(
                    SUITE.resolve("pages.test.mjs"),
                    Map.of("SLUICE_URL", server.client.url(), "SLUICE_ADMIN_TOKEN", server.server.adminToken()),
                    scratch);
        }
    }
}
