package dev.sluice.internal.http.pubnub;

import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.NodeSuite;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.Map;

/** The node:test suites that drive the unmodified npm client. */
final class ClientSuites {
    private static final Path FOLDER = Folders.ROOT.resolve("runtime/server/src/test/js/pubnub");

    /** What the suites expect the server to be running. */
    static final Path PROJECT = FOLDER.resolve("project");

    private ClientSuites() {}

    static void run(String suite, Client server, Path scratch) throws IOException, InterruptedException {
        NodeSuite.run(
                FOLDER.resolve(suite), Map.of("ORIGIN", URI.create(server.url()).getAuthority()), scratch);
    }
}
