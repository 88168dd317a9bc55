package dev.sluice.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.MockService;
import dev.sluice.testing.TestServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Request functions that export {@code { fetch }}. */
class WorkersTest {
    @AutoClose
    private static final MockService SERVICE = new MockService()
            .on(
                    "/gzip",
                    exchange -> MockService.reply(
                            exchange,
                            200,
                            RequestFunctionsTest.gzip("inflated".getBytes(UTF_8)),
                            "Content-Encoding",
                            "gzip"));

    private static TestServer server;
    private static Client client;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        Process esbuild = new ProcessBuilder(
                        "node_modules/.bin/esbuild",
                        "runtime/server/src/test/js/workers/hono.mjs",
                        "--bundle",
                        "--format=esm")
                .directory(Folders.ROOT.toFile())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        Folders.project(
                folder,
                """
                outbound: { allow: ['%s'] }
                functions:
                  hono: { file: hono.js, trigger: request, path: "shop/*", limits: { cpu: 30s, timeout: 1m } }
                  eval: { file: eval.js, trigger: request, path: "eval*", limits: { cpu: 30s, timeout: 1m } }
                  misplaced: { file: eval.js, trigger: before-publish, channel: c }
                """.formatted(SERVICE.hostAndPort()),
                "hono.js",
                new String(esbuild.getInputStream().readAllBytes(), UTF_8),
                "eval.js",
                "const service = '" + SERVICE.url() + "';" + """
                export default {
                  own: 'mine',
                  fetch(request, env, ctx) {
                    return eval(`(async () => { ${request.headers.get('code') ?? 'return new Response(request.url)'} })()`);
                  },
                };""");
        server = new TestServer(folder, folder.resolve("data"));
        client = server.client;
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static HttpResponse<String> eval(String code) {
        return client.post("/fn/eval", "sent", "Code", code, "CF-Connecting-IP", "claimed");
    }

    private static String header(HttpResponse<?> reply, String name) {
        return reply.headers().firstValue(name).orElse("");
    }

    @ParameterizedTest
    @CsvSource({
        "/fn/eval, /eval",
        "/fn/eval/a%2Fb%20%C3%A9?q=%26&q=', /eval/a%2Fb%20%C3%A9?q=%26&q=%27",
        "/v1/blocks/sub-key/demo/eval/50%25, /eval/50%25",
        "/fn/other/%2e%2e/eval/a%20b, /eval/a%20b"
    })
    void theUrlHasNoPrefix(String sent, String seen) {
        assertThat(client.get(sent).body()).isEqualTo(client.url() + seen);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            return Response.json([request instanceof Request, request.method, this.own, typeof env]) | [true,"POST","mine","object"]
            return new Response(request.headers.get('cf-connecting-ip'))                             | 127.0.0.1
            return new Response(await request.clone().text() + await new Request(request).text())    | sentsent
            return new Response(request.body)                                                        | sent
            return new Response(request.body.pipeThrough(new TransformStream()))                     | sent
            return new Response((await (await fetch(service, request)).json()).body)                 | sent
            return fetch(service + '/gzip')                                                          | inflated
            const got = await fetch(service + '/gzip'); return new Response(got.body, got)           | inflated
            """)
    void replies(String code, String body) {
        HttpResponse<String> reply = eval(code);
        assertThat(reply.body()).isEqualTo(body);
        assertThat(header(reply, "content-encoding")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            return 'text'                                                | must give a Response, but it gave string
            return Response.error()                                      | gave Response.error()
            const r = new Response('a'); await r.text(); return r        | has been read already
            return new Response(ReadableStream.from(['text']))           | must be Uint8Arrays
            return new Response(new ReadableStream({ pull: (c) => c.enqueue(new Uint8Array(1e6)) })) | larger than 8 MiB
            """)
    void aBadReplyIsAFailure(String code, String logged) {
        assertThat(eval(code).statusCode()).isEqualTo(500);
        assertThat(server.recorder.failures().getLast().message()).contains(logged);
    }

    @Test
    void otherTriggersAreRefused() {
        assertThat(client.publish("c", "1").statusCode()).isEqualTo(500);
        assertThat(server.recorder.failures().getLast().message()).contains("needs 'trigger: request'");
    }

    @Test
    void workGoesOnAfterTheReply() {
        // The work cannot end before the second request, which is sent only once the first has its reply.
        eval(
                "ctx.waitUntil(new Promise((done) => { const poll = setInterval(() => self.go && done(clearInterval(poll)), 1); })"
                        + ".then(() => require('kvstore').incrCounter('late')).then((n) => { throw new Error('counted ' + n); }));"
                        + " return new Response()");
        eval("self.go = true; return new Response()");
        server.recorder.await(
                () -> server.recorder.logs().stream().anyMatch(line -> line.contains("Uncaught Error: counted 1")));
    }

    @Test
    void honoRoutesAndParses() {
        HttpResponse<String> item = client.get("/fn/shop/items/a%2F%C3%A9?t=1&t=2");
        assertThat(item.body()).isEqualTo("[\"a/é\",[\"1\",\"2\"]]");
        assertThat(header(item, "access-control-allow-origin")).isEqualTo("*");
        assertThat(header(item, "server-timing")).startsWith("total;dur=");
        assertThat(client.post("/fn/shop/json", "{\"a\":1}").body()).isEqualTo("{\"a\":1}");
        assertThat(client.post("/fn/shop/json", " ".repeat(100)).statusCode()).isEqualTo(413);
        assertThat(client.post("/fn/shop/form", "a=1&a=2", "Content-Type", "application/x-www-form-urlencoded")
                        .body())
                .isEqualTo("{\"a\":[\"1\",\"2\"]}");
        assertThat(client.get("/fn/shop/none").statusCode()).isEqualTo(404);
        assertThat(header(client.get("/fn/shop/away"), "location")).isEqualTo("/elsewhere");
        assertThat(server.recorder.logs()).anyMatch(line -> line.contains("<-- GET /shop/none"));
    }

    @Test
    void honoSetsCookiesStreamsAndCompresses() throws IOException, InterruptedException {
        assertThat(client.get("/fn/shop/cookies", "Cookie", "b=2").headers().allValues("set-cookie"))
                .containsExactly("a=1; Path=/; Expires=Thu, 01 Jan 1970 00:00:00 GMT", "b=2; Path=/");
        assertThat(client.get("/fn/shop/lines").body()).isEqualTo("one\ntwo");
        assertThat(client.get("/fn/shop/events").body()).isEqualTo("event: e\ndata: é\n\n");
        HttpResponse<InputStream> large = Client.HTTP.send(
                client.request("/fn/shop/large", "Accept-Encoding", "gzip").build(), BodyHandlers.ofInputStream());
        assertThat(header(large, "content-encoding")).isEqualTo("gzip");
        assertThat(new GZIPInputStream(large.body())).hasContent("long ".repeat(1000));
    }

    @Test
    void honoTagsAndAuthenticates() {
        String tag = header(client.get("/fn/shop/tagged"), "etag");
        assertThat(tag).isEqualTo("\"ff3390557335ba88d37755e41514beb03bc499ec\"");
        assertThat(client.get("/fn/shop/tagged", "If-None-Match", tag).statusCode())
                .isEqualTo(304);
        assertThat(client.get("/fn/shop/private").statusCode()).isEqualTo(401);
        assertThat(client.get("/fn/shop/private", "Authorization", "Basic YW5uOsOp")
                        .body())
                .isEqualTo("welcome");
    }
}
