package dev.sluice.internal.http;

import static dev.sluice.testing.Scripts.tree;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.RawRequest;
import dev.sluice.testing.TestServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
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
                  read: { file: read.js, trigger: request, path: read, limits: { cpu: 30s } }
                """,
                "echo.js",
                "export default (request, response) => { request.own = 1; return response.send(request); }",
                "eval.js",
                "export default (request, response) => eval(request.body)",
                "bytes.js",
                "export default async (request, response) => response.send((await request.bytes()).subarray(1))",
                "read.js",
                "export default async (request, response) => { try { return response.send(await eval(request.headers.code)); }"
                        + " catch (e) { return response.send(`${e}`); } }",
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
            response.body = 'hello'; response.send()                    | 200 | text/plain; charset=utf-8 | hello
            response.body = [1]; request.ok()                           | 200 | application/json | [1]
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
            response.send({ n: [require('kvstore').get('k')] })              | response.send: body.n[0] is a Promise, so await it
            ({ body: Promise.resolve(1) })                                   | response.send: body is a Promise, so await it
            response.headers.a = Promise.resolve(1); response.send()         | the header 'a' is a Promise, so await it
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

    static byte[] gzip(byte[] bytes) throws IOException {
        ByteArrayOutputStream compressed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(compressed)) {
            out.write(bytes);
        }
        return compressed.toByteArray();
    }

    private static String read(String code, byte[] body, String... headers) {
        return client.send(
                        client.request("/fn/read", headers).header("Code", code).POST(BodyPublishers.ofByteArray(body)))
                .body();
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, false, application/json",
        "UTF-8, true, application/json",
        "UTF-8, false, application/json; charset=utf8mb4",
        "UTF-8, false, text/plain; charset=us-ascii",
        "ISO-8859-1, false, application/json; charset=iso-8859-1",
        "UTF-16LE, true, application/json; charset=utf-8",
        "UTF-16LE, false, application/x-www-form-urlencoded",
        "UTF-16BE, false, application/json; charset=utf-16",
        "UTF-32LE, true, application/json"
    })
    void aBodyIsReadAsAPublishIs(Charset charset, boolean marked, String type) throws IOException {
        byte[] plain = ((marked ? "\uFEFF" : "") + "{\"n\":\"café\"}").getBytes(charset);
        String code =
                "(async () => [(await request.json()).n, JSON.parse(request.body).n, (await request.bytes()).length])()";
        String expected = "[\"café\",\"café\",%d]";
        assertThat(read(code, plain, "Content-Type", type)).isEqualTo(expected.formatted(plain.length));
        assertThat(read(code, gzip(plain), "Content-Type", type, "Content-Encoding", "gzip"))
                .isEqualTo(expected.formatted(gzip(plain).length));
    }

    @Test
    void aBodyThatCannotBeReadSaysWhy() throws IOException {
        byte[] latin1 = {'"', (byte) 0xE9, '"'};
        assertThat(read("request.json()", latin1)).contains("0xE9 is not valid UTF-8 at line 1, column 2", "charset=");
        assertThat(read("request.json()", latin1, "Content-Type", "a/b; charset=elvish"))
                .contains("'elvish' is not known");
        assertThat(read("request.json()", latin1, "Content-Encoding", "br")).contains("gzip or deflate, not br");
        assertThat(read("request.text()", latin1)).isEqualTo("\"\uFFFD\"");
        assertThat(server.recorder.logs()).anyMatch(line -> line.contains("read as text, but byte 0xE9 is not valid"));
        assertThat(read("request.text()", latin1, "Content-Encoding", "gzip")).contains("not valid gzip");
        assertThat(read("request.text()", gzip(new byte[2 << 20]), "Content-Encoding", "gzip"))
                .isEqualTo("RangeError: the body inflates to more than 1 MiB");
    }

    @Test
    void binaryDataIsNotTakenForWideText() {
        assertThat(read("[request.body]", new byte[] {8, 0, 'a', 0})).isEqualTo("[\"\\b\\u0000a\\u0000\"]");
    }

    @Test
    void formsAreParsed() {
        String form = "--b\r\nContent-Disposition: form-data; name=\"payload\"\r\n\r\né\r\n--b--\r\n";
        String code = "request.formData().then((form) => form.get('payload'))";
        assertThat(read(code, form.getBytes(UTF_8), "Content-Type", "multipart/form-data; boundary=b"))
                .isEqualTo("é");
        assertThat(read(
                        code,
                        "payload=%E9".getBytes(UTF_8),
                        "Content-Type",
                        "application/x-www-form-urlencoded; charset=latin1"))
                .isEqualTo("é");
    }

    @Test
    void everyValueOfTheQueryCanBeRead() {
        assertThat(RawRequest.send(
                        URI.create(client.url()).getPort(),
                        "GET /fn/read?t=a&p=50%&t=b+%41%zz",
                        "Host: localhost",
                        "Code: [request.params, request.queryAll('t'), request.queryAll('none')]"))
                .endsWith("[{\"t\":\"b A%zz\",\"p\":\"50%\"},[\"a\",\"b A%zz\"],[]]");
    }
}
