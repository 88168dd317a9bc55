package dev.sluice.internal.standard;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestProject;
import java.io.IOException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebPlatformTest {
    /** Evaluates its message, and passes on the result or the error. */
    @AutoClose
    private static final TestProject PROJECT = TestProject.of(
            "functions: { f: { file: f.js, trigger: before-publish, channel: in, limits: { cpu: 1m, timeout: 1m } } }",
            "f.js",
            Scripts.function(
                    "try { return await eval(`(async () => { ${input} })()`); } catch (e) { return `${e}`; }"));

    private static String eval(String statements) {
        return PROJECT.passed(TextNode.valueOf(statements).toString());
    }

    @ParameterizedTest
    @ValueSource(strings = {"headers", "bodies", "forms", "events", "text"})
    void givesNodesAnswers(String table) throws IOException {
        NodeTables.assertSameAnswers("web.mjs", table, "");
    }

    @Test
    void eachInflatesWhatTheOtherCompressed() throws IOException {
        NodeTables.assertSameAnswers("web.mjs", "streams", NodeTables.onNode("web.mjs", "compressed", ""));
        NodeTables.assertSameAnswers("web.mjs", "streams", NodeTables.inFunction("web.mjs", "compressed", ""));
    }

    /** Node 20 has no URLPattern. The answers are those of the package urlpattern-polyfill. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            { pathname: '/books/:id' }           | 'https://a.example/books/é?x'  | .pathname.groups | {"id":"%C3%A9"}
            { pathname: '/books/:id' }           | 'https://a.example/books/1/2'  | ``               | null
            { pathname: '/a/:n([0-9]+)?/:rest*' } | { pathname: '/a/x/y' }        | .pathname.groups | {"rest":"x/y"}
            'http{s}?://*.Example.com/*.:type'   | 'http://a.b.example.com/c.png' | .hostname.groups | {"0":"a.b"}
            'https://a.example:443'              | 'https://a.example/any?q#h'    | .search.input    | "q"
            'https://a.example'                  | 'https://a.example:8443/'      | ``               | null
            'https://a.example?q=:q'             | 'https://a.example/?q=1'       | .search.groups   | {"q":"1"}
            '../B/:x', 'https://a.example/a/c', { ignoreCase: true } | '/b/1', 'https://a.example' | .inputs | ["/b/1","https://a.example"]
            { protocol: 'data', pathname: ':t,*' } | 'data:text/plain,a b'        | .pathname.groups | {"0":"a b","t":"text/plain"}
            {}                                   | 'not a URL'                    | ``               | null
            { pathname: '/:a/:a' } | '' | `` | "TypeError: URLPattern: the pathname '/:a/:a' is not valid: two groups are named 'a'"
            { pathname: '/(a' }    | '' | `` | "TypeError: URLPattern: the pathname '/(a' is not valid: a ( is not closed, at character 2"
            """)
    void urlPatterns(String pattern, String url, String member, String expected) {
        assertThat(eval("return new URLPattern(%s).exec(%s)%s".formatted(pattern, url, member)))
                .isEqualTo(expected);
    }

    /** What Node 20 lacks or gets wrong, and where Sluice is more lenient or more helpful than the standards. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            return [self === globalThis, navigator.userAgent, typeof window, typeof addEventListener] | [true,"Sluice","undefined","undefined"]
            const e = new ErrorEvent('e', { lineno: '3', error: 1 }); return [e.message, e.lineno, e.error] | ["",3,1]
            return new PromiseRejectionEvent('e', { promise: Promise.resolve(), reason: 1 }).reason   | 1
            let n = 0; await require('kvstore').set('k', { then: 1, get a() { n++; return {}; } }); return n | 1
            const b = Buffer.alloc(7); b.writeUInt8(257); b.writeInt16BE(0x18001, 1); b.writeUInt32LE(-2, 3); return b.toString('hex') | "018001feffffff"
            const b = Buffer.alloc(8); b.writeBigUInt64BE(-2n); return b.toString('hex')              | "fffffffffffffffe"
            const b = Buffer.alloc(4, 9); b.writeUInt32BE(2 ** 53 + 2); return [b.readUInt32BE(), b.writeInt32BE(Infinity), b.readUInt32BE()] | [2,4,0]
            return new TextDecoder('latin1').decode(new Uint8Array([128, 129])) === '€\\x81'          | true
            const f = structuredClone(new File(['a'], 'n', { lastModified: 1 })); return [f.name, f.lastModified] | ["n",1]
            return structuredClone(new DOMException('m', 'AbortError')).code                          | 20
            for (let i = 0; i < 1001; i++) performance.mark('m'); return performance.getEntries().length | 1000
            const r = Response.redirect('/next'); r.headers.set('a', 1); return [...r.headers]        | [["a","1"],["location","/next"]]
            return [new Response('', { status: 204 }).status, new Request('http://a.example', { method: 'patch' }).method] | [204,"PATCH"]
            new Response({ a: 1 })     | "TypeError: fetch: body must be a string, bytes, a form, a Blob or a stream; use JSON.stringify for an object"
            await new Response('{"a" 1}').json()      | "SyntaxError: json: the body is not JSON: expected ':' but found '1' at line 1, column 6"
            """)
    void beyondNode(String statements, String expected) {
        assertThat(eval(statements)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            preamble~--b  ~Content-Disposition: form-data; name=a~~1~--bb~--b--~epilogue              | [["a","1\\r\\n--bb"]]
            --b~Content-Disposition: form-data;~ name="a\\"b;c"~~1~--b--                              | [["a\\"b;c","1"]]
            --b~Content-Disposition: form-data; name=a; filename=x; filename*=UTF-8''%C3%A9~~1~--b--  | [["a","é"]]
            --b~Content-Disposition: form-data; name="a"; filename=""~~~--b--                         | [["a",""]]
            --b~Content-Disposition: form-data; name=a~Content-Type: text/plain; charset=latin1~~é~--b-- | [["a","Ã©"]]
            --b--                                            | []
            --b~~1~--b--                                     | "TypeError: formData: the body is not a form: part 1 has no Content-Disposition with a name"
            --b~Content-Disposition: form-data; name=a~--b-- | "TypeError: formData: the body is not a form: part 1 has no empty line after its headers"
            """)
    void formsAsOtherProgramsWriteThem(String lines, String expected) {
        assertThat(eval("const body = " + TextNode.valueOf(lines.replace("~", "\r\n")) + """
                        ;const headers = { 'content-type': 'multipart/form-data; boundary=b' };
                        return [...await new Response(body, { headers }).formData()].map(([n, v]) => [n, v.name ?? v]);"""))
                .isEqualTo(expected);
    }

    @Test
    void inflatingIsBounded() {
        assertThat(eval("""
                        const zeros = new Uint8Array(1 << 20);
                        await ReadableStream.from(Array(33).fill(zeros))
                          .pipeThrough(new CompressionStream('gzip'))
                          .pipeThrough(new DecompressionStream('gzip'))
                          .pipeTo(new WritableStream());""")).isEqualTo("\"RangeError: DecompressionStream: the data inflates to more than 32 MiB\"");
    }

    @Test
    void signalsPortsAndCodecsEndWithTheirInvocation() {
        try (TestProject project = TestProject.ofFunction("""
                let writer;
                export default async (request) => {
                  if (writer) request.message = await writer.write(new Uint8Array(1)).catch(String);
                  AbortSignal.timeout(3_600_000).onabort = new MessageChannel().port1.onmessage = () => {};
                  const { readable, writable } = new CompressionStream('gzip');
                  readable.pipeTo(new WritableStream()).catch(() => {});
                  await (writer = writable.getWriter()).write(new Uint8Array(1));
                  return request.ok();
                };""")) {
            project.passed("0");
            project.recorder.drained();
            assertThat(project.passed("0")).contains("the invocation that began this stream has ended");
        }
    }

    @Test
    void aListenerThatThrowsIsLoggedAndTheNextOneRuns() {
        assertThat(eval("""
                const target = new EventTarget();
                let ran = false;
                target.addEventListener('a', () => { throw new Error('from a listener'); });
                target.addEventListener('a', () => (ran = true));
                target.dispatchEvent(new Event('a'));
                return ran;""")).isEqualTo("true");
        assertThat(PROJECT.recorder.logs()).anyMatch(line -> line.contains("Uncaught Error: from a listener"));
    }

    @Test
    void aGlobalThatHasNotBeenReadActsAsAnyVariable() {
        String statements = """
                function Polyfill() { this.Blob = 1; }
                Polyfill.prototype = globalThis;
                const own = [new Polyfill(), new Polyfill()][1];
                const before = [typeof Blob, typeof File, typeof Event, typeof FormData, typeof Headers, typeof URL];
                return [own.Blob, Object.keys(own), before];""";
        String changes = """
                File = 2;
                Object.defineProperty(globalThis, 'Event', { value: 3 });
                Object.defineProperty(globalThis, 'FormData', { get: () => 4 });
                delete globalThis.Headers;
                Object.defineProperty(globalThis, 'URL', { writable: false });
                URL = 5;
                """;
        String untouched = "[1,[\"Blob\"],[" + "\"function\",".repeat(5) + "\"function\"]]";
        assertThat(Scripts.eval(statements)).isEqualTo(untouched);
        assertThat(Scripts.eval(changes + statements))
                .isEqualTo("[1,[\"Blob\"],[\"function\",\"number\",\"number\",\"number\",\"undefined\",\"function\"]]");
        assertThat(Scripts.eval(statements)).isEqualTo(untouched);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "export default (request) => BODY",
                "function handle(request) BODY",
                "import 'kvstore'; export default (request) => BODY"
            })
    void aFunctionMayDeclareTheseNamesItself(String handler) {
        try (TestProject project = TestProject.ofFunction("""
                var self = 1, global = 2; let navigator = 3; const performance = 4, FormData = 5, setImmediate = 6;
                class Event { n = 7; } class File { n = 8; }
                """ + handler.replace("BODY", """
                { request.message = [self, global, navigator, performance, FormData, setImmediate, new Event().n, new File().n];
                  return request.ok(); }"""))) {
            assertThat(project.passed("0")).isEqualTo("[1,2,3,4,5,6,7,8]");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            await require('pubnub').publish({ channel: 'c', message: { a: [{}, { 'b c': p }] } }) | pubnub.publish: options.message.a[1]["b c"]
            await require('pubnub').fire({ channel: 'c', message: 1, meta: { m: p } })   | pubnub.fire: options.meta.m
            await require('pubnub').signal({ channel: p, message: 1 })                   | pubnub.signal: options.channel
            await require('kvstore').set('k', p)                                         | kvstore.set: value
            await require('kvstore').set('k', { at: new Date(), n: { then() {} } })      | kvstore.set: value.n
            await require('kvstore').set('k', { toJSON: () => ({ get n() { return p; } }) }) | kvstore.set: value.n
            await require('kvstore').set('k', [[1], { a: {}, n: Object.assign(p, { id: 1 }) }]) | kvstore.set: value[1].n
            await require('kvstore').set('k', { n: Object.assign(p, { toJSON: () => 'pending' }) }) | kvstore.set: value.n
            await require('kvstore').set('k', Object.assign(p, { toJSON() {} }))         | kvstore.set: value
            await require('kvstore').set('k', { n: Object.assign(p, { self: p }) })      | kvstore.set: value.n
            await require('kvstore').set('k', { n: { state: 0, then() {} } })            | kvstore.set: value.n
            await require('kvstore').setItem('k', p)                                     | kvstore.setItem: value
            await require('kvstore').incrCounter('k', p)                                 | kvstore.incrCounter: step
            await require('xhr').fetch('nowhere', { body: [p] })                         | xhr.stringify: body[0]
            await require('xhr').fetch('nowhere', { headers: { a: p } })                 | xhr.fetch: the header 'a'
            Response.json({ n: p })                                                      | Response.json: body.n
            new Response(p)                                                              | fetch: the body
            new Headers({ a: p })                                                        | Headers: the value of 'a'
            new FormData().append('a', p)                                                | FormData.append: the value of 'a'
            """)
    void aPromiseIsNeverSentInPlaceOfItsResult(String statement, String place) {
        assertThat(Scripts.tree(eval("const p = Promise.resolve(1); " + statement))
                        .textValue())
                .isEqualTo("TypeError: " + place + " is a Promise, so await it");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            return { n: require('kvstore').incrCounter('x') }                    | message.n
            return [1, 2].map(async (n) => n)                                    | message[0]
            return [await new Response('12345678901234567891').json(), (async () => {})()] | message[1]
            """)
    void norLeftInAMessage(String statements, String path) {
        int passed = PROJECT.committed.size();
        PROJECT.publish("in", TextNode.valueOf(statements).toString());
        assertThat(PROJECT.committed).hasSize(passed);
        assertThat(PROJECT.recorder.failures().getLast().message()).isEqualTo(path + " is a Promise, so await it");
    }
}
