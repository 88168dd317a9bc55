package dev.sluice.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Folders;
import dev.sluice.testing.RawRequest;
import dev.sluice.testing.TestServer;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds across routes, on a server with real keys. */
class HttpRulesTest {
    private static final String HOST = "Host: localhost";

    private static TestServer server;

    @BeforeAll
    static void start(@TempDir Path folder) {
        server = new TestServer(TestServer.settings(Folders.project(folder, "functions: {}"), folder.resolve("data"))
                .keys("pub", "sub"));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static String send(String methodAndPath, String... headers) {
        return RawRequest.send(server.server.port(), methodAndPath, headers);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            PUT /v1/channels/c/messages  | GET, POST
            GET /v1/channels/c/batch/    | POST
            HEAD /v1/channels/c/events   | GET
            POST /healthz                | GET, HEAD
            """)
    void aMethodThatIsNotAllowedIsToldWhichAre(String request, String allowed) {
        assertThat(send(request, HOST)).startsWith("HTTP/1.1 405").contains("\r\nallow: " + allowed + "\r\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/healthz", "/readyz"})
    void healthAnswersHead(String path) {
        assertThat(send("HEAD " + path, HOST)).startsWith("HTTP/1.1 200").endsWith("\r\n\r\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/publish/pub/sub/0/c/0/1", "/signal/pub/sub/0/c/0/1", "/v2/subscribe/sub/c/0?tt=1"})
    void headNeitherPublishesNorSubscribes(String path) {
        assertThat(send("HEAD " + path, HOST)).startsWith("HTTP/1.1 501");
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET /healthz", "GET /absent", "GET /time/0", "GET /admin/status", "not HTTP at all"})
    void everyReplyHasOneDate(String request) {
        assertThat(send(request, HOST))
                .containsOnlyOnce("\r\ndate: ")
                .containsPattern("date: \\w{3}, \\d\\d \\w{3} \\d{4} \\d\\d:\\d\\d:\\d\\d GMT\r\n");
    }

    @Test
    void openMetricsAreKeptFromWebPages() {
        assertThat(send("GET /metrics", "Host: rebound.test")).containsPattern("^HTTP/1.1 40[13]");
        assertThat(send("GET /metrics", HOST, "Origin: https://page.test"))
                .startsWith("HTTP/1.1 200")
                .doesNotContainIgnoringCase("access-control-allow-origin");
        assertThat(send("GET /healthz", "Host: public.test", "Origin: https://page.test"))
                .contains("access-control-allow-origin: *");
    }
}
