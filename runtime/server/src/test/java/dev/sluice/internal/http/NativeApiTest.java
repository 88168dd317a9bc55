package dev.sluice.internal.http;

import static dev.sluice.testing.Scripts.tree;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.TestServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NativeApiTest {
    private static TestServer server;
    private static Client client;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        Folders.project(
                folder,
                """
                functions:
                  refuse: { file: refuse.js, trigger: before-publish, channel: refused }
                  sender: { file: sender.js, trigger: before-publish, channel: sender }
                channels:
                  kept.*: { retention: 1h }
                  kept.long: { retention: forever }
                """,
                "refuse.js",
                "export default (r) => r.message === 1 ? r.abort('not one') : r.message.x.y",
                "sender.js",
                "export default (r) => { r.message = [r.params, r.meta.clientip, r.verb, r.subkey]; return r.ok(); }");
        server = new TestServer(folder, folder.resolve("data"));
        client = server.client;
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static HttpResponse<String> post(String channel, BodyPublisher body, String... headers) {
        return client.send(
                client.request("/v1/channels/" + channel + "/messages", headers).POST(body));
    }

    private static void assertError(HttpResponse<String> reply, int status, String code, String message) {
        assertThat(reply.statusCode()).isEqualTo(status);
        JsonNode error = tree(reply.body()).get("error");
        assertThat(error.get("code").textValue()).isEqualTo(code);
        assertThat(error.get("message").textValue()).contains(message);
    }

    @Test
    void historyKeepsBytesAndPagesByCursor() {
        String first = client.accepted("caf%C3%A9+a%2Fb", "{ \"n\": 1.0,\n \"id\": 12345678901234567890 }");
        String second = client.accepted("caf%C3%A9+a%2Fb", "2");
        String path = "/v1/channels/caf%C3%A9+a%2Fb/messages";
        assertThat(first).matches("\\d{17}");
        assertThat(client.get(path + "?limit=1").body())
                .isEqualTo("{\"messages\":[{\"channel\":\"café+a/b\",\"timetoken\":\"" + first
                        + "\",\"message\":{ \"n\": 1.0,\n \"id\": 12345678901234567890 }}],\"next\":\"" + first
                        + "\"}");
        assertThat(tree(client.get(path + "?after=" + first + "&limit=").body()).findValuesAsText("timetoken"))
                .containsExactly(second);
    }

    @Test
    void theMostSpecificRetentionApplies() {
        List.of("kept.short", "kept.long").forEach(channel -> client.accepted(channel, "1"));
        server.clock.advance(Duration.ofHours(1));
        assertThat(client.history("kept.*").findValuesAsText("channel")).containsExactly("kept.long");
    }

    @Test
    void whatIsRefusedIsNotStored() {
        assertError(client.publish("refused", "1"), 422, "aborted", "function 'refuse': not one");
        assertThat(tree(client.publish("refused", "1").body())
                        .at("/error/reason")
                        .textValue())
                .isEqualTo("not one");
        assertThat(tree(client.publish("refused", "2").body()).get("error").has("reason"))
                .isFalse();
        assertError(client.publish("refused", "2"), 500, "function_failed", "function 'refuse'");
        assertError(
                client.publish("refused", "{\n  \"a\": 1,\n}"),
                400,
                "invalid_json",
                "trailing comma at line 2, column 9");
        assertError(client.publish("refused", ""), 400, "invalid_json", "line 1, column 1");
        byte[] oversize = ('"' + "x".repeat(3 << 20) + '"').getBytes(ISO_8859_1);
        assertError(post("refused", BodyPublishers.ofByteArray(oversize)), 413, "too_large", "1 MiB");
        assertError(
                post("refused", BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(oversize))),
                413,
                "too_large",
                "1 MiB");
        assertThat(client.history("refused")).isEmpty();
    }

    @Test
    void theLargestMessageIsAccepted() {
        client.accepted("largest", '"' + "x".repeat((1 << 20) - 2) + '"');
        assertThat(client.history("largest").get(0).get("message").textValue().length())
                .isEqualTo((1 << 20) - 2);
    }

    @Test
    void bodiesAreReadInTheEncodingTheyMarkOrDeclare() {
        BodyPublisher latin1 = BodyPublishers.ofString("\"café\"", ISO_8859_1);
        assertError(post("encoded", latin1), 400, "invalid_json", "not valid UTF-8");
        assertError(
                post("encoded", latin1, "content-type", "text/plain; charset=elvish"),
                415,
                "unsupported_encoding",
                "elvish");
        post("encoded", latin1, "content-type", "application/json; charset=\"ISO-8859-1\"");
        post("encoded", BodyPublishers.ofString("\uFEFF\"café\"", UTF_16LE));
        post("encoded", BodyPublishers.ofString("\uFEFF\"café\""), "content-type", "application/x-www-form-urlencoded");
        assertThat(client.history("encoded").findValuesAsText("message")).containsExactly("café", "café", "café");
    }

    @Test
    void aFunctionSeesWhoSentTheMessage() {
        client.post("/v1/channels/sender/messages?uuid=a%20b&x=1;2&__proto__=p", "0");
        assertThat(client.history("sender").get(0).get("message"))
                .hasToString(
                        "[{\"uuid\":\"a b\",\"x\":\"1;2\",\"__proto__\":\"p\"},\"127.0.0.1\",\"publish\",\"demo\"]");
    }

    @ParameterizedTest
    @CsvSource({
        "POST /v1/channels/a.*/messages, 400, invalid_channel",
        "POST /v1/channels/a%0Ab/messages, 400, invalid_channel",
        "GET /v1/channels/a*/events, 400, invalid_channel",
        "GET /v1/channels/a/messages?after=x, 400, bad_request",
        "GET /v1/channels/a/messages?limit=0, 400, bad_request",
        "GET /v1/channels/a/messages?x=%zz, 400, bad_request",
        "GET /v1/channels/%zz/messages, 400, bad_request",
        "PUT /v1/channels/a/messages, 405, method_not_allowed",
        "GET /nothing, 404, not_found",
        "GET /fn/nothing, 404, not_found",
        "NOT HTTP AT ALL, 400, bad_request"
    })
    void everyErrorHasTheNativeForm(String requestLine, int status, String code) throws IOException {
        try (Socket socket = new Socket(
                InetAddress.getLoopbackAddress(), URI.create(client.url()).getPort())) {
            socket.getOutputStream()
                    .write((requestLine
                                    + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: 1\r\n\r\n1")
                            .getBytes(ISO_8859_1));
            assertThat(new String(socket.getInputStream().readAllBytes(), ISO_8859_1))
                    .containsPattern("^HTTP/1.. " + status)
                    .contains("{\"error\":{\"code\":\"" + code + "\",\"message\":");
        }
    }

    @Test
    void eventsAreOneLineEachAndMatchThePattern() throws IOException {
        client.accepted("live.early", "0");
        try (Client.Events events = client.subscribe("live.*")) {
            client.accepted("live", "0");
            String timetoken = client.accepted("live.a.b", "{\n  \"text\": \"two\\n\\nlines\"\r\n}");
            assertThat(events.next())
                    .isEqualTo(new Client.Event(
                            timetoken,
                            "{\"channel\":\"live.a.b\",\"timetoken\":\"" + timetoken
                                    + "\",\"message\":{\"text\":\"two\\n\\nlines\"}}"));
        }
    }

    @Test
    void resumingWhileOthersPublishGivesEachMessageOnceInOrder() throws IOException {
        String cursor = client.accepted("resumed", "0");
        CompletableFuture<Void> publishing = CompletableFuture.runAsync(() -> {
            for (int i = 1; i <= 900; i++) {
                client.accepted("resumed", "" + i);
            }
        });
        List<Integer> received = new ArrayList<>();
        while (received.size() < 900) {
            try (Client.Events events = client.subscribe("resumed", "Last-Event-ID", cursor)) {
                for (int i = 0; i < 100; i++) {
                    Client.Event event = events.next();
                    received.add(event.message().intValue());
                    cursor = event.id();
                }
            }
        }
        Futures.await(publishing);
        assertThat(received).isSorted().doesNotHaveDuplicates().startsWith(1).endsWith(900);
    }

    @Test
    void healthChecks() {
        assertThat(client.get("/healthz").statusCode()).isEqualTo(200);
        assertThat(client.get("/readyz").statusCode()).isEqualTo(200);
    }
}
