package dev.sluice.internal.http;

import static dev.sluice.testing.Scripts.tree;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.TestServer;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestFunctionsTest {
    private static TestServer server;
    private static Client client;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        Folders.project(
                folder,
                """
                functions:
                  echo: { file: echo.js, trigger: request, path: "v1/echo*" }
                  eval: { file: eval.js, trigger: request, path: /eval }
                  bytes: { file: bytes.js, trigger: request, path: bytes }
                  json: { file: json.js, trigger: request, path: json }
                """,
                "echo.js",
                "export default (request, response) => { request.own = 1; return response.send(request); }",
                "eval.js",
                "export default (request, response) => eval(request.body)",
                "bytes.js",
                "export default async (request, response) => response.send((await request.bytes()).subarray(1))",
                "json.js",
                "export default (request, response) => request.json().then(response.send, (e) => response.send(e.message, 400))");
        server = new TestServer(folder, folder.resolve("data"));
        client = server.client;
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void theRequestIsAPlainObjectAtBothAddresses() {
        for (String prefix : new String[] {"/fn", "/v1/blocks/sub-key/demo"}) {
            JsonNode request = tree(client.get(prefix + "/v1/echo/a%20b+c/?q=1", "X-Mixed", "a", "x-mixed", "b")
                    .body());
            assertThat(request.get("path").textValue()).isEqualTo("/v1/echo/a b+c/");
            assertThat(request.get("uri").textValue()).isEqualTo(prefix + "/v1/echo/a%20b+c/?q=1");
            assertThat(request.get("method").textValue()).isEqualTo("GET");
            assertThat(request.get("body").textValue()).isEqualTo("{}");
            assertThat(request.get("params")).hasToString("{\"q\":\"1\"}").isEqualTo(request.get("query"));
            assertThat(request.at("/headers/x-mixed").textValue()).isEqualTo("a, b");
            assertThat(request.get("own").intValue()).isEqualTo(1);
        }
        assertThat(client.get("/v1/blocks/sub-key/other/v1/echo").statusCode()).isEqualTo(404);
        assertThat(client.get("/fn/eval/").statusCode()).isEqualTo(404);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            response.send('é')                                          | 200 | text/plain; charset=utf-8 | é
            response.send({ a: 1 }, 201)                                | 201 | application/json | {"a":1}
            response.status = 404; response.send(404)                   | 404 | application/json | 404
            response.send(null)                                         | 200 | application/json | null
            response.send()                                             | 200 | ``               | ``
            response.send('dropped', 204)                               | 204 | text/plain; charset=utf-8 | ``
            response.headers['Content-Type'] = 'text/html'; response.send('<p>') | 200 | text/html | <p>
            response.headers['Content-Length'] = 1; response.send('whole') | 200 | text/plain; charset=utf-8 | whole
            response.send('first'); response.send('second'); throw 1    | 200 | text/plain; charset=utf-8 | first
            void require('kvstore').get('k').then(() => response.send(1)) | 200 | application/json | 1
            ({ status: 202, body: [1] })                                | 202 | application/json | [1]
            """)
    void replies(String code, int status, String type, String body) {
        HttpResponse<String> reply = client.post("/fn/eval", code);
        assertThat(reply.statusCode()).isEqualTo(status);
        assertThat(reply.headers().firstValue("content-type").orElse("")).isEqualTo(type);
        assertThat(reply.body()).isEqualTo(body);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            response.headers.a = 'x\\r\\nSet-Cookie: stolen'; response.send() | the header 'a' has a character
            response.headers['a b'] = 'x'; response.send()                   | the header 'a b' has a character
            response.send('', 99)                                            | from 200 to 599, not 99
            undefined                                                        | without calling response.send()
            response.send('x'.repeat(9 << 20))                               | larger than 8 MiB
            """)
    void aBadReplyIsAFailure(String code, String logged) {
        HttpResponse<String> reply = client.post("/fn/eval", code);
        assertThat(reply.statusCode()).isEqualTo(500);
        assertThat(reply.body()).contains("function 'eval'");
        assertThat(server.recorder.failures().getLast().message()).contains(logged);
    }

    @Test
    void aHeaderCanRepeat() {
        assertThat(client.post("/fn/eval", "response.headers['set-cookie'] = ['a=1', 'b=2']; response.send()")
                        .headers()
                        .allValues("set-cookie"))
                .containsExactly("a=1", "b=2");
    }

    @Test
    void bodiesMayBeBinary() throws IOException, InterruptedException {
        HttpResponse<byte[]> reply = Client.HTTP.send(
                client.request("/fn/bytes")
                        .PUT(BodyPublishers.ofByteArray(new byte[] {9, 0, -1, -128}))
                        .build(),
                BodyHandlers.ofByteArray());
        assertThat(reply.body()).containsExactly(0, -1, -128);
    }

    @Test
    void jsonKeepsDigitsAndSaysWhereItIsMalformed() {
        assertThat(client.post("/fn/json", "{\"id\":1234567890123456789}").body())
                .isEqualTo("{\"id\":1234567890123456789}");
        assertThat(client.post("/fn/json", "{\"a\" 1}").body()).contains("line 1, column 6");
    }
}
