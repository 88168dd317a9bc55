package dev.sluice.internal.standard;

import static dev.sluice.testing.MockService.reply;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.outbound.HttpNetwork;
import dev.sluice.testing.Folders;
import dev.sluice.testing.MockService;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestProject;
import dev.sluice.testing.TestServer;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code xhr} and {@code fetch}, from a function to a mock on loopback. */
class XhrTest {
    @AutoClose
    private static final HttpNetwork NETWORK = new HttpNetwork();

    @AutoClose
    private static final MockService SERVICE = new MockService()
            .on(
                    "/missing",
                    exchange -> reply(exchange, 404, "né".getBytes(UTF_8), "Set-Cookie", "a", "Set-Cookie", "b"))
            .on("/binary", exchange -> reply(exchange, 200, new byte[] {0, -1, -128}))
            .on("/id", exchange -> reply(exchange, 200, "{\"id\":12345678901234567891}".getBytes(UTF_8)))
            .on("/never", _ -> {});

    private static final String FUNCTIONS =
            "functions: { f: { file: f.js, trigger: before-publish, channel: in, limits: { cpu: 30s, timeout: 2m } } }\n";
    private static final String ALLOW = "outbound: { allow: ['" + SERVICE.hostAndPort() + "'] }\n";
    private static final String PRELUDE = "const xhr = require('xhr'), base = '" + SERVICE.url() + "';"
            + "const seen = async (path, options) => (await xhr.fetch(base + path, options)).json();\n";

    private static String eval(String statements) {
        try (TestProject project =
                TestProject.of(NETWORK, FUNCTIONS + ALLOW, "f.js", PRELUDE + Scripts.function(statements))) {
            return project.passed("0");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            const s = await seen('/', { method: 'post', body: { a: 1 }, as: 'json' }); return [s.method, s.body, s.headers['content-type']] | ["POST","{\\"a\\":1}","application/json"]
            const s = await seen('/', { method: 'PUT', body: [], headers: { 'content-TYPE': 'x/y' } }); return s.headers['content-type']   | "x/y"
            return (await seen('/', { method: 'POST' })).headers['content-length']                                   | "0"
            return (await seen('/', { method: 'POST', body: new Uint8Array([0, 104, 105]).subarray(1) })).body       | "hi"
            const { headers: h } = await seen('/', { headers: { Host: 'a.test', N: 5, U: undefined } }); return [h.host, h.n, 'u' in h] | ["a.test","5",false]
            return (await seen('/?q=héllo wörld', { body: '', timeout: '60000' })).target                            | "/?q=h%C3%A9llo%20w%C3%B6rld"
            return (await (await xhr.fetch(base.replace('//', '//api:key@'))).json()).headers.authorization          | "Basic YXBpOmtleQ=="
            const o = { method: 'POST', body: 'one' }, first = seen('/', o); o.body = 'two'; return (await first).body | "one"
            const r = await xhr.fetch(base + '/missing'); return [r.status, r.statusText, r.ok, r.body, r.headers['set-cookie'], r.headers.get('Set-Cookie')] | [404,"Not Found",false,"né","a, b","a, b"]
            return Object.keys(JSON.parse(JSON.stringify(await xhr.fetch(base))))                                    | ["status","statusText","ok","url","headers","body"]
            return [...new Uint8Array((await xhr.fetch(base + '/binary')).$buffer.data)]                             | [0,255,128]
            return [...(await xhr.fetch(base + '/missing')).$buffer.data]                                            | [110,195,169]
            return (await xhr.fetch(base + '/binary', { encoding: 'base64' })).body                                  | "AP+A"
            return (await xhr.fetch(base + '/redirect/302?/end')).url.slice(base.length)                             | "/end"
            return (await xhr.fetch(base + '/redirect/302?/end', { redirect: 'manual' })).headers.location           | "/end"
            return seen('/id')                                                                                       | {"id":12345678901234567891}
            const r = await fetch(base + '/missing'); return [r instanceof Response, r.ok, r.status, r.headers.getSetCookie(), await r.clone().text(), r.bodyUsed, await r.text(), r.bodyUsed] | [true,false,404,["a","b"],"né",false,"né",true]
            const s = await (await fetch(new Request(base, { method: 'post', body: 'x', headers: [['A', 1]] }))).json(); return [s.method, s.body, s.headers.a, s.headers['content-type']] | ["POST","x","1","text/plain;charset=UTF-8"]
            return [...new Uint8Array(await (await fetch(base + '/binary')).arrayBuffer())]                          | [0,255,128]
            return [(await fetch(base)).redirected, (await fetch(base + '/redirect/301?/')).redirected]              | [false,true]
            const h = new Headers({ B: ' 1 ' }); h.append('b', 2); h.set('A', 3); return [[...h], h.get('c')]        | [[["a","3"],["b","1, 2"]],null]
            const f = new FormData(); f.set('a', 1); const s = await seen('/', { method: 'POST', body: f }); return [...await new Response(s.body, s).formData()] | [["a","1"]]
            return (await (await fetch(base, { method: 'POST', body: new Blob(['a', 'b']).stream().pipeThrough(new TransformStream()) })).json()).body | "ab"
            const fetch = 1, Response = 2; return fetch + Response                                                   | 3
            """)
    void worksAsFunctionsExpect(String statements, String expected) {
        assertThat(eval(statements)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            xhr.fetch()                                              | TypeError: xhr.fetch: url must be a string, but it is undefined
            xhr.fetch('/path')                                       | TypeError: xhr.fetch: url is not valid: it must begin with http
            xhr.fetch(base, 'POST')                                  | TypeError: xhr.fetch: options must be an object
            xhr.fetch(base, { method: 5 })                           | TypeError: xhr.fetch: options.method must be a string
            xhr.fetch(base, { headers: 'a' })                        | TypeError: xhr.fetch: options.headers must be an object
            xhr.fetch(base, { timeout: -1 })                         | TypeError: xhr.fetch: options.timeout must be a number of milliseconds
            xhr.fetch(base, { encoding: 'x' })                       | TypeError: xhr.fetch: options.encoding must be utf8
            xhr.fetch(base + '/never', { timeout: 20 })              | TimeoutError: xhr.fetch: 127.0.0.1:
            seen('/missing')                                         | SyntaxError: xhr.json: the body is not JSON
            fetch('nowhere')                                         | TypeError: fetch: url is not valid
            fetch(base, { body: 'x' })                               | TypeError: fetch: a GET request cannot have a body
            fetch(base, { method: 'POST', body: {} })                | TypeError: fetch: body must be a string
            fetch(base + '/redirect/302?/', { redirect: 'error' })   | TypeError: fetch: the reply is a redirect
            fetch(base + '/never', { signal: AbortSignal.timeout(20) }) | TimeoutError: fetch: 127.0.0.1:
            (() => { const c = new AbortController(), p = fetch(base, c); c.abort(); return p; })() | AbortError:
            fetch(base).then(async (r) => [await r.text(), await r.text()]) | TypeError: fetch: the body has been read already
            """)
    void rejectsWithTheCause(String call, String expected) {
        assertThat(eval("return " + call + ".then(() => 'fulfilled', (e) => `${e}`)"))
                .startsWith("\"" + expected);
    }

    @Test
    void theAllowListIsThatOfTheCurrentDeployment() {
        String source =
                PRELUDE + "const call = () => xhr.fetch(base).then(() => 'sent', (e) => e.message.slice(11, 18));"
                        + "const atLoad = call();" + Scripts.function("return [await atLoad, await call()]");
        try (TestProject project = TestProject.of(NETWORK, FUNCTIONS, "f.js", source)) {
            assertThat(project.passed("0")).isEqualTo("[\"refused\",\"refused\"]");
            project.deploy(FUNCTIONS + ALLOW, "f.js", source);
            assertThat(project.passed("0")).isEqualTo("[\"sent\",\"sent\"]");
            project.deploy(FUNCTIONS, "f.js", source);
            assertThat(project.passed("0")).isEqualTo("[\"refused\",\"refused\"]");
        }
    }

    @Test
    void anAbortedCallDoesNotKeepItsInvocationOpen() {
        try (TestProject project =
                TestProject.of(NETWORK, FUNCTIONS + ALLOW, "f.js", PRELUDE + Scripts.function("""
                const controller = new AbortController();
                setImmediate(() => controller.abort('enough'));
                const signal = AbortSignal.any([controller.signal, AbortSignal.timeout(3_600_000)]);
                return fetch(base + '/never', { signal }).catch((reason) => reason);"""))) {
            assertThat(project.passed("0")).isEqualTo("\"enough\"");
            assertThat(project.recorder.drained().logs()).isEmpty();
        }
    }

    @Test
    void aRequestFunctionCanReturnAResponse(@TempDir Path folder) throws IOException {
        Folders.project(
                folder,
                "functions: { f: { file: f.js, trigger: request, path: f, limits: { cpu: 30s, timeout: 2m } } }\n"
                        + ALLOW,
                "f.js",
                PRELUDE
                        + "export default (r) => r.params.own ? Response.json([1], { status: 201 }) : fetch(base + '/missing')");
        try (TestServer server = new TestServer(folder, folder.resolve("data"))) {
            HttpResponse<String> proxied = server.client.get("/fn/f");
            assertThat(proxied.statusCode() + proxied.body()).isEqualTo("404né");
            assertThat(proxied.headers().allValues("set-cookie")).containsExactly("a", "b");
            HttpResponse<String> own = server.client.get("/fn/f?own=1");
            assertThat(own.statusCode() + own.body()).isEqualTo("201[1]");
            assertThat(own.headers().allValues("content-type")).containsExactly("application/json");
        }
    }
}
