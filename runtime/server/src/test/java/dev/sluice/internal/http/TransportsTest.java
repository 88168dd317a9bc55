package dev.sluice.internal.http;

import static dev.sluice.testing.Scripts.tree;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.TestServer;
import dev.sluice.testing.TestSocket;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The WebSocket, batches, filters, gaps and slow readers. */
class TransportsTest {
    private static TestServer server;
    private static Client client;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        Folders.project(
                folder,
                """
                functions: { gate: { file: gate.js, trigger: before-publish, channel: gated.* } }
                channels: { brief.*: { retention: 1m } }
                """,
                "gate.js",
                "export default (request) => request.message === 'spam' ? request.abort('no') : request.ok()");
        server = new TestServer(folder, folder.resolve("data"));
        client = server.client;
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static List<String> messages(TestSocket socket, int count) {
        List<String> messages = new ArrayList<>();
        while (messages.size() < count) {
            tree(socket.next())
                    .required("messages")
                    .forEach(entry -> messages.add(entry.get("message").toString()));
        }
        return messages;
    }

    private static String subscribe(String members) {
        return "{\"type\":\"subscribe\",\"id\":\"s\"," + members + "}";
    }

    @Test
    void aSocketsPublishesAreAcknowledgedAndStoredInOrder() {
        try (TestSocket socket = new TestSocket(client, "")) {
            for (int i = 0; i < 100; i++) {
                socket.send("{\"type\":\"publish\",\"id\":%d,\"channel\":\"gated.ws\",\"message\":%d}".formatted(i, i));
            }
            List<JsonNode> acks =
                    IntStream.range(0, 100).mapToObj(_ -> tree(socket.next())).toList();

            JsonNode stored = client.history("gated.ws");
            for (int i = 0; i < 100; i++) {
                assertThat(acks.get(i).get("id").asInt())
                        .isEqualTo(stored.get(i).get("message").asInt())
                        .isEqualTo(i);
                assertThat(acks.get(i).get("timetoken")).isEqualTo(stored.get(i).get("timetoken"));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"{\"é\": [1.0, 12345678901234567891]}", "\"a\\\"b\"", "-1.50", "null", "true"})
    void aSocketCarriesAMessageAsItWasWritten(String message) {
        try (TestSocket reader = new TestSocket(client, "");
                TestSocket writer = new TestSocket(client, "")) {
            reader.send(subscribe("\"channels\":[\"exact\"]")).next();

            writer.send("{\"message\" : " + message + " ,\"type\":\"publish\",\"channel\":\"exact\",\"meta\":7}");

            assertThat(reader.next()).endsWith("\"message\":" + message + ",\"meta\":7}]}");
        }
    }

    @Test
    void aSubscriptionResumesFiltersAndEnds() {
        String cursor = client.accepted("sub.a", "{\"n\":9}");
        client.accepted("sub.a", "{\"n\":2}");
        client.accepted("sub.b", "{\"n\":0}");
        try (TestSocket socket = new TestSocket(client, "")) {
            socket.send(subscribe(
                    "\"channels\":[\"sub.*\",\"sub.a\",\"x\"],\"filter\":\"@.n > 1\",\"after\":\"" + cursor + "\""));
            assertThat(socket.next()).isEqualTo("{\"type\":\"subscribed\",\"id\":\"s\",\"after\":\"" + cursor + "\"}");
            client.accepted("x", "{\"n\":3}");
            client.accepted("sub.a", "{\"n\":4}");
            assertThat(messages(socket, 3)).containsExactly("{\"n\":2}", "{\"n\":3}", "{\"n\":4}");

            assertThat(socket.send("{\"type\":\"unsubscribe\",\"id\":\"s\"}").next())
                    .contains("unsubscribed");
            client.accepted("x", "{\"n\":5}");
            assertThat(socket.send("{\"type\":\"unsubscribe\",\"id\":\"s\"}").next())
                    .contains("not_found");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {                                                                | invalid_json
            []                                                               | a frame must be a JSON object
            {"type":"dance","id":7}                                          | "id":7,"error":{"code":"bad_request"
            {"type":"publish","channel":"c"}                                 | message is missing
            {"type":"publish","channel":"*","message":1}                     | invalid_channel
            {"type":"publish","channel":"gated.x","message":"spam"}          | aborted
            {"type":"subscribe","channels":"c"}                              | channels must be an array
            {"type":"subscribe","channels":["c"],"after":17000000000000000}  | after must be a string
            {"type":"subscribe","channels":["c"],"filter":"@.a ="}           | invalid_filter
            """)
    void aBadFrameIsToldWhyAndTheSocketGoesOn(String frame, String expected) {
        try (TestSocket socket = new TestSocket(client, "")) {
            assertThat(socket.send(frame).next())
                    .startsWith("{\"type\":\"error\"")
                    .contains(expected);
            assertThat(socket.send(subscribe("\"channels\":[\"c\"]")).next()).contains("subscribed");
        }
    }

    @Test
    void aMessageThatIsTooLargeIsNeverDroppedInSilence() {
        String frame = "{\"type\":\"publish\",\"channel\":\"c\",\"message\":\"%s\"}";
        try (TestSocket socket = new TestSocket(client, "")) {
            assertThat(socket.send(frame.formatted("x".repeat(1 << 20))).next()).contains("too_large");
            assertThat(socket.send(frame.formatted("x".repeat(2 << 20))).next()).startsWith("closed");
        }
    }

    @Test
    void eventsTakeAFilterAndCarryMeta() throws IOException {
        try (Client.Events events = client.events("/v1/channels/e1,e2/events?filter=@.n%3E1")) {
            client.accepted("e1", "{\"n\":1}");
            client.post("/v1/channels/e2/messages?meta=%7B%22m%22:1%7D", "{\"n\":2}");

            assertThat(events.next().data()).endsWith("\"message\":{\"n\":2},\"meta\":{\"m\":1}}");
        }
        assertThat(client.get("/v1/channels/e1/events?filter=@.n=").body()).contains("invalid_filter");
    }

    @Test
    void aStreamThatIsCutBeforeItsFirstEventCanResume() throws IOException {
        String id;
        try (Client.Events events = client.subscribe("early")) {
            id = events.lines()
                    .lines()
                    .filter(line -> line.startsWith("id: "))
                    .findFirst()
                    .orElseThrow();
        }
        client.accepted("early", "1");

        try (Client.Events events = client.subscribe("early", "Last-Event-ID", id.substring(4))) {
            assertThat(events.next().message()).hasToString("1");
        }
    }

    @Test
    void aBatchHasAResultForEachLine() {
        List<JsonNode> results = client.post("/v1/channels/gated.batch/batch", "1\r\n\n{oops\n\"spam\"\n[2]")
                .body()
                .lines()
                .map(line -> tree(line))
                .toList();

        assertThat(results)
                .extracting(result ->
                        result.get("line") + " " + result.at("/error/code").asText("ok"))
                .containsExactly("1 ok", "3 invalid_json", "4 aborted", "5 ok");
        assertThat(client.history("gated.batch").findValues("timetoken"))
                .containsExactly(
                        results.getFirst().get("timetoken"), results.getLast().get("timetoken"));
        assertThat(client.post("/v1/channels/long/batch", "1\n".repeat(10_001)).statusCode())
                .isEqualTo(413);
        assertThat(client.history("long").isEmpty()).isTrue();
    }

    private static HttpResponse<String> postGzip(String path, String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(text.getBytes(UTF_8));
        }
        return client.send(
                client.request(path, "content-encoding", "gzip").POST(BodyPublishers.ofByteArray(bytes.toByteArray())));
    }

    @Test
    void bodiesMayBeCompressedUpToTheSameLimits() throws IOException {
        postGzip("/v1/channels/zip/messages", "1");
        postGzip("/v1/channels/zip/batch", "2\n3\n");

        assertThat(postGzip("/v1/channels/zip/messages", " ".repeat(1 << 20) + "4")
                        .statusCode())
                .isEqualTo(413);
        assertThat(client.history("zip").findValuesAsText("message")).containsExactly("1", "2", "3");
    }

    @Test
    void everyTransportSaysWhenRetentionHasPassedTheCursor() throws IOException {
        String cursor = client.accepted("brief.a", "1");
        String last = client.accepted("brief.a", "2");
        server.clock.advance(Duration.ofMinutes(1));
        client.accepted("brief.a", "3");

        assertThat(client.get("/v1/channels/brief.a/messages?after=" + cursor).body())
                .endsWith(",\"gap\":true}");
        assertThat(client.get("/v1/channels/brief.a/messages?after=" + last).body())
                .doesNotContain("gap");
        try (Client.Events events = client.subscribe("brief.*", "Last-Event-ID", cursor);
                TestSocket socket = new TestSocket(client, "")) {
            assertThat(events.next().data()).isEqualTo("{\"after\":\"" + cursor + "\"}");
            assertThat(events.next().message()).hasToString("3");
            socket.send(subscribe("\"channels\":[\"brief.a\"],\"after\":\"" + cursor + "\""))
                    .next();
            assertThat(socket.next()).startsWith("{\"type\":\"gap\"");
            assertThat(messages(socket, 1)).containsExactly("3");
        }
    }

    @Test
    void aReaderThatStopsIsDisconnectedSlowsNobodyAndCanResume() throws IOException {
        int count = 40;
        String cursor = client.accepted("flood", "0");
        try (Socket slow = new Socket();
                Client.Events quick = client.subscribe("flood")) {
            slow.setReceiveBufferSize(4096);
            slow.connect(new InetSocketAddress(
                    InetAddress.getLoopbackAddress(), URI.create(client.url()).getPort()));
            slow.getOutputStream()
                    .write("GET /v1/channels/flood/events HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(UTF_8));
            assertThat(slow.getInputStream().read()).isEqualTo('H');

            for (int i = 0; i < count; i++) {
                String timetoken = client.accepted("flood", '"' + "x".repeat(500_000) + '"');
                assertThat(quick.next().id()).isEqualTo(timetoken);
            }

            String received = new String(slow.getInputStream().readAllBytes(), ISO_8859_1);
            assertThat(received.lines()
                            .filter(line -> line.startsWith("data: "))
                            .count())
                    .isBetween(1L, count - 1L);
        }
        try (Client.Events resumed = client.subscribe("flood", "Last-Event-ID", cursor)) {
            assertThat(IntStream.range(0, count)
                            .mapToObj(_ -> resumed.next().id())
                            .toList())
                    .isSorted()
                    .doesNotHaveDuplicates();
        }
    }
}
