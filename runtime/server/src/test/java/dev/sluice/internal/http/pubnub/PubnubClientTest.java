package dev.sluice.internal.http.pubnub;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.TestServer;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PubnubClientTest {
    @TempDir
    Path data;

    @Test
    void everyCallWorks() throws Exception {
        try (TestServer server = new TestServer(ClientSuites.PROJECT, data)) {
            ClientSuites.run("client.test.mjs", server.client, data);

            assertThat(server.recorder.failures()).isEmpty();
        }
    }

    @Test
    void tokensAndGrantsWork() throws Exception {
        try (TestServer server =
                new TestServer(TestServer.settings(ClientSuites.PROJECT, data).secretKey("sec"))) {
            ClientSuites.run("access.test.mjs", server.client, data);
        }
    }
}
