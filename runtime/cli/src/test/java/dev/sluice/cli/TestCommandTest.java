package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.cli.common.Projects;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Document;

class TestCommandTest {
    private static final String MANIFEST = """
            functions:
              before: { file: f.js, trigger: before-publish, channel: in }
              lenient: { file: f.js, trigger: before-publish, channel: lenient, onError: pass }
              signal: { file: f.js, trigger: before-signal, channel: signals }
              after: { file: f.js, trigger: after-publish, channel: later }
              tick: { file: tick.js, trigger: interval, every: 1h }
              echo: { file: echo.js, trigger: request, path: echo }
              broken: { file: broken.js, trigger: before-publish, channel: broken }
            """;
    private static final String FUNCTION = """
            const kvstore = require('kvstore'), pubnub = require('pubnub'), xhr = require('xhr');
            const loadedAt = Date.now();
            let calls = 0;
            export default async (request) => {
              const m = request.message;
              if (m.log) console.log(m.log);
              if (m.fail) throw new Error(m.fail);
              if (m.count) m.count = [++calls, await kvstore.incrCounter('n')];
              if (m.clock) m.clock = [loadedAt, new Date().toISOString(), new Date(5).getTime(), new Date() instanceof Date,
                  Date().slice(11, 15), new Intl.DateTimeFormat().format(), await pubnub.time()];
              if (m.secret) m.secret = await require('vault').get('key');
              for (const url of m.urls ?? []) (m.got ??= []).push(await xhr.fetch(url).then((r) => `${r.status} ${r.body}`, () => 'caught'));
              for (const channel of m.to ?? []) pubnub.publish({ channel, message: m.send ?? { channel } });
              if (m.late) setTimeout(() => kvstore.set('late', m.late), 20);
              if (m.reroute) request.channels[0] = m.reroute;
              return request.ok();
            };
            """;

    @TempDir
    Path folder;

    private Cli test(String cases, Object... flags) {
        Folders.project(
                folder,
                MANIFEST,
                "f.js",
                FUNCTION,
                "broken.js",
                "export default (",
                "a.test.yaml",
                cases,
                "tick.js",
                "export default async (event) => { await require('kvstore').incrCounter('ticks'); return event.ok(); };",
                "echo.js",
                "export default (request, response) => response.send([request.method, request.params, request.headers, request.body]);");
        return Cli.run(
                "", Stream.concat(Stream.of("test", folder), Stream.of(flags)).toArray());
    }

    @Test
    void trueExpectationsPass() {
        Cli result = test("""
                cases:
                  - &fresh { channel: in, message: { count: true }, expect: { message: { count: [1, 1.0] } } }
                  - *fresh
                  - channel: in
                    message: { clock: true }
                    given: { now: "2001-09-09T01:46:40Z" }
                    expect:
                      paths: { $.clock: [1e12, "2001-09-09T01:46:40.000Z", 5, true, "2001", 9/9/2001, 1e16] }
                  - channel: in
                    message: { urls: ["https://example.com/a", "https://example.com/a", "https://example.com/b?c"], secret: true }
                    given:
                      secrets: { key: hunter2 }
                      http:
                        - { method: POST, url: "https://example.com/a", reply: { status: 500 } }
                        - { method: get, url: "https://example.com/a", reply: { status: 503, body: busy } }
                        - { url: "https://example.com/*", reply: { body: { a: 1 } } }
                    expect:
                      paths: { "$.got[*]": [503 busy, '200 {"a":1}', '200 {"a":1}'], $.secret: hunter2, $..absent: [] }
                  - { channel: later, message: { late: 7, log: hello there }, expect: { kv: { late: 7, other: null }, logs: [hello] } }
                  - { channel: in, message: { to: [a, b] }, expect: { published: [{ kind: publish }, { channel: a }], logs: [] } }
                  - { channel: in, message: { reroute: out }, expect: { channel: out } }
                  - { channel: in, message: { fail: boom }, expect: { outcome: failed } }
                  - { channel: later, message: { fail: boom }, expect: { outcome: passed, error: boom } }
                  - { channel: signals, kind: signal, message: { count: true }, expect: { counters: { n: 1 } } }
                  - { interval: tick, given: { counters: { ticks: 2 } }, expect: { outcome: passed, counters: { ticks: 3 } } }
                  - request: { method: put, path: "/fn/echo?a=b+c", headers: { X-A: 1 }, body: { b: 2 } }
                    params: { d: e }
                    expect:
                      response: { body: [PUT, { a: b c, d: e }, { x-a: "1", content-type: application/json }, '{"b":2}'] }
                """);
        assertThat(result.out() + result.err()).endsWith("12 passed, 0 failed\n");
        assertThat(result.status()).isZero();
    }

    @Test
    void falseExpectationsFailAndSayWhere() {
        Cli result = test("""
                cases:
                  - { channel: in, message: { a: [1, { b c: 2 }], log: seen }, expect: { message: { a: [1, { b c: "2" }], z: 0 } } }
                  - { channel: in, message: { a: 1 }, expect: { paths: { $.a: [1], $.b: null } } }
                  - { channel: in, message: { urls: ["https://example.com/x"] }, expect: { outcome: passed } }
                  - { channel: later, message: { fail: afterwards }, expect: { outcome: passed } }
                  - { channel: lenient, message: { fail: let by }, expect: { outcome: passed } }
                  - { channel: in, message: { fail: unasked }, expect: { published: [] } }
                  - { channel: in, message: { to: [a] }, expect: { published: [] } }
                  - { channel: in, message: { to: [a] }, expect: { published: [{ channel: b }, { channel: c }] } }
                  - { channel: in, message: {}, expect: { kv: { k: 1 }, counters: { n: 2 }, logs: [x], error: y, channel: out } }
                  - { request: { path: echo }, expect: { response: { status: 201, headers: { a: b } } } }
                  - { channel: broken, message: {}, expect: { outcome: failed } }
                  - { channel: typo, message: {}, expect: { outcome: aborted } }
                  - { channel: in, message: { to: [in], send: { fail: second hop } }, expect: { outcome: passed } }
                """);
        assertThat(result.status()).isEqualTo(1);
        assertThat(result.out())
                .contains(
                        "at a.test.yaml:2\n",
                        "message.a[1][\"b c\"]: expected \"2\", got 2",
                        "message.z: expected 0, got nothing",
                        "message.log: expected nothing, got \"seen\"",
                        "log: seen",
                        "message.a: expected [1], got 1",
                        "message.b: expected null, got nothing",
                        "no mock answers GET https://example.com/x",
                        "function 'after' failed: Error: afterwards",
                        "function 'lenient' failed",
                        "outcome: expected no failure, got failed",
                        "did not expect a publish on 'a'",
                        "published[0].channel: expected \"b\", got \"a\"",
                        "published[1]: expected a message on 'c', got nothing",
                        "kv.k: expected 1, got null",
                        "counters.n: expected 2, got 0",
                        "logs: no line contains \"x\"",
                        "error: expected one that contains \"y\"",
                        "channel: expected \"out\", got \"in\"",
                        "response.status: expected 201, got 200",
                        "response.headers.a: expected \"b\", got nothing",
                        "function 'broken' does not load",
                        "no function ran",
                        "second hop",
                        "0 passed, 13 failed");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``                                                                     | has no cases
            cases: []                                                              | has no cases
            cases:                                                                 | has no cases
            case: []                                                               | did you mean 'cases'?
            cases: [{channel: in, message: 1}]                                     | 'expect' is missing
            cases: [{channel: in, message: 1, expect: {}}]                         | checks nothing
            cases: [{channel: in, message: 1, expect: {kv: {}}}]                   | checks nothing
            cases: [{channel: in, message: 1, expect: {published: }}]              | checks nothing
            cases: [{channel: in, message: 1, expect: {error: ''}}]                | matches anything
            cases: [{channel: in, message: 1, expects: {outcome: passed}}]         | did you mean 'expect'?
            cases: [{channel: in, message: 1, expect: {outcom: passed}}]           | did you mean 'outcome'?
            cases: [{channel: in, message: 1, expect: {outcome: pased}}]           | did you mean 'passed'?
            cases: [{channel: in, message: 1, expect: {published: [{chanel: a}]}}] | did you mean 'channel'?
            cases: [{channel: in, message: 1, expect: {paths: {a: 1}}}]            | not a JSONPath
            cases: [{channel: in, message: 1, expect: {response: {status: 200}}}]  | has no 'response'
            cases: [{channel: in, message: 1, given: {now: noon}}]                 | 'now' must be a time
            cases: [{channel: in, interval: tick}]                                 | exactly one of
            cases: [{interval: tock}]                                              | did you mean 'tick'?
            cases: [{request: {path: 'a%'}}]                                       | %25
            """)
    void mistakesAreErrorsWithTheirPlace(String file, String advice) {
        Cli result = test(file);
        assertThat(result.status()).isEqualTo(1);
        assertThat(result.err()).startsWith("a.test.yaml:1:").contains(advice);
    }

    @Test
    void aNoBreakSpaceInACasesFirstLineIsNamed() {
        assertThat(test("cases:\n  - name:\u00A0a\n    channel: in").err())
                .startsWith("a.test.yaml:2:10: this is a no-break space");
    }

    @Test
    void findsOneFileButNotAnotherProjectsTests() throws IOException {
        test("");
        Files.delete(folder.resolve("a.test.yaml"));
        Folders.write(folder.resolve("node_modules/x.test.yaml"), "");
        Folders.project(folder.resolve("other"), "", "x.test.yaml", "");
        Cli none = Cli.run("", "test", folder);
        assertThat(none.status()).isEqualTo(1);
        assertThat(none.err()).contains("has no tests");

        Path file = Folders.write(
                folder.resolve("tests/b.test.yaml"), "cases: [{interval: tick, expect: {outcome: passed}}]");
        assertThat(Cli.run("", "test", file).out()).contains("tests/b.test.yaml", "1 passed, 0 failed");
    }

    @Test
    void theJunitReportIsWellFormedWhateverTheText() throws Exception {
        Path report = folder.resolve("reports/junit.xml");
        Cli result = test("""
                cases:
                  - { name: "<a> & \\"b\\" ]]> \\0 \\uFFFF \\uD800 😀", channel: in, message: { log: "\\e[31m]]>" }, expect: { logs: [] } }
                  - { interval: tick, expect: { outcome: passed } }
                """, "--junit", report);
        assertThat(result.out()).doesNotContain("\u001b");
        Document xml =
                DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().parse(report.toFile());
        assertThat(xml.getDocumentElement().getAttribute("tests")).isEqualTo("2");
        assertThat(xml.getDocumentElement().getAttribute("failures")).isEqualTo("1");
        assertThat(xml.getElementsByTagName("testcase")
                        .item(0)
                        .getAttributes()
                        .getNamedItem("name")
                        .getNodeValue())
                .isEqualTo("<a> & \"b\" ]]> \\u0000 \\uffff \\ud800 😀");
        assertThat(xml.getElementsByTagName("failure").item(0).getTextContent())
                .contains("a.test.yaml:2", "expected none");
    }

    private Cli generate(String schema, String code) {
        Folders.project(
                folder,
                "functions: {f: {file: f.js, trigger: before-publish, channel: a.b}}\nchannels: {a.*: {schema: "
                        + schema + "}}",
                "f.js",
                "export default async (request) => { const m = request.message; " + code + "; return request.ok(); };");
        return Cli.run("", "test", folder, "--generate", 20, "--seed", 7);
    }

    @Test
    void generationShrinksToTheSmallestValidMessage() {
        String schema = """
                {type: object, required: [id], properties: {id: {type: string, minLength: 2}, note: {type: string},
                  sizes: {type: array, items: {type: integer, minimum: 0, maximum: 500}}}}""";
        String code = "if (m.sizes?.some((size) => size > 36)) throw new Error('too big')";
        Cli result = generate(schema, code);
        assertThat(result.status()).isEqualTo(1);
        assertThat(result.out())
                .contains("too big", "smallest message found: {\"id\":\"aa\",\"sizes\":[37]}", "--seed 7");
    }

    @Test
    void generationSaysWhatItCouldNotDo() {
        Cli impossible = generate("{type: integer, minimum: 2, maximum: 1}", "");
        assertThat(impossible.status()).isEqualTo(1);
        assertThat(impossible.out()).contains("nothing was tested");
        assertThat(generate("{type: boolean}", "if (m) await fetch('https://example.com/')")
                        .out())
                .contains("2 sent", "no more different valid ones", "1 not judged");
        assertThat(test("cases: [{interval: tick, expect: {outcome: passed}}]", "--generate", 1)
                        .err())
                .contains("needs a channel with both a schema");
        assertThat(Cli.run("", "test", folder, "--generate", 0).status()).isEqualTo(2);
    }

    @Test
    void everyExampleHasTestsThatPass() {
        Cli result = Cli.run("", "test", Folders.EXAMPLES, "--generate", 15);
        assertThat(result.status()).as(result.out() + result.err()).isZero();
        assertThat(result.out()).contains("orders.generated (15 sent");
        Projects.ofFolder(Folders.EXAMPLES, null)
                .functions()
                .forEach(function -> assertThat(result.out()).contains(function.name() + ".test.yaml"));
    }
}
