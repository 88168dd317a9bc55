package dev.sluice.http.pubnub;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** The node:test suites that drive the unmodified npm client. */
final class ClientSuites {
    private static final Path FOLDER = Folders.ROOT.resolve("runtime/src/test/js/pubnub");

    /** What the suites expect the server to be running. */
    static final Path PROJECT = FOLDER.resolve("project");

    private ClientSuites() {}

    static void run(String suite, Client server, Path scratch) throws IOException, InterruptedException {
        assertThat(Folders.ROOT.resolve("node_modules/pubnub"))
                .as("the client, which `npm ci` installs")
                .exists();
        Path report = scratch.resolve("report.txt");
        ProcessBuilder builder = new ProcessBuilder("node", "--test-reporter=tap", suite)
                .directory(FOLDER.toFile())
                .redirectErrorStream(true)
                .redirectOutput(report.toFile());
        builder.environment().put("ORIGIN", URI.create(server.url()).getAuthority());
        Process node = builder.start();
        try {
            boolean passed = node.waitFor(150, TimeUnit.SECONDS) && node.exitValue() == 0;
            String output = Files.readString(report);
            assertThat(passed).as(output).isTrue();
            assertThat(output).containsPattern("# pass [1-9]").contains("# fail 0");
        } finally {
            node.destroyForcibly();
        }
    }
}
