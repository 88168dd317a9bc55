package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a case can give to functions and expect of them: HTTP, time, history and grants, and the tags that loosen values. */
class TestWorldTest {
    private static final String MANIFEST = """
            functions:
              before: { file: f.js, trigger: before-publish, channel: in }
              after: { file: f.js, trigger: after-publish, channel: later, retries: 2, concurrency: 1 }
              echo: { file: echo.js, trigger: request, path: echo }
              slow: { file: slow.js, trigger: before-publish, channel: slow }
              tick: { file: tick.js, trigger: interval, every: 1h }
            outbound: { allow: ["10.0.0.7"] }
            """;

    /** Each message is the body of the function that it meets, and what that returns becomes the message. */
    private static final String FUNCTION = """
            const kvstore = require('kvstore'), pubnub = require('pubnub'), xhr = require('xhr');
            const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
            const since = () => Date.now() - Date.parse('2026-01-01T00:00:00Z');
            const say = (message) => pubnub.publish({ channel: 'out', message });
            export default async (request) => {
              const result = await eval(`(async () => { ${request.message} })()`);
              request.message = result ?? null;
              return request.ok();
            };
            """;

    @TempDir
    Path folder;

    private Cli test(String cases) {
        Folders.project(
                folder,
                MANIFEST,
                "f.js",
                FUNCTION,
                "a.test.yaml",
                cases,
                "echo.js",
                "export default async (request, response) => response.send((await request.bytes()).reverse());",
                "slow.js",
                "await new Promise((resolve) => setTimeout(resolve, 15000)); export default (request) => request.ok();",
                "tick.js",
                "export default async () => { await new Promise((resolve) => setTimeout(resolve, 3000)); throw new Error('tock'); };");
        return Cli.run("", "test", folder);
    }

    private void allPass(String cases) {
        Cli result = test(cases);
        assertThat(result.status()).as(result.out() + result.err()).isZero();
        assertThat(result.out()).doesNotContain("warning");
    }

    @Test
    void callsGoThroughTheServersClient() {
        allPass("""
                cases:
                  - channel: in
                    message: |
                      await fetch('https://example.com/a b?q=é', { method: 'POST', headers: { 'X-Key': 7 }, body: '{"id":7,"n":[1]}' });
                      await fetch('https://example.com/form', { method: 'PUT', body: new URLSearchParams('a=b c&d=1&d=2') });
                      await fetch('https://example.com/raw', { method: 'POST', body: new Uint8Array([255, 0]) });
                    given: { http: [{ url: "https://example.com/*" }] }
                    expect:
                      http:
                        - { url: "https://example.com/r*", base64: /wA= }
                        - { method: put, body: { a: b c, d: ["1", "2"] }, headers: { x-key: !type absent } }
                        - method: POST
                          url: "https://example.com/a%20b?q=%C3%A9"
                          headers: { x-key: 7, user-agent: Sluice }
                          body: { id: 7, n: [1] }
                          paths: { "$.n[0]": 1 }
                  - channel: in
                    message: |
                      const r = await fetch('https://a.example/', { method: 'POST', body: 'x', headers: { authorization: 'k' } });
                      return [r.url, r.redirected, await r.json()];
                    given:
                      http:
                        - { url: "https://a.example", reply: { status: 302, headers: { location: "https://b.example/é" } } }
                        - { url: "https://b.example/é", reply: { headers: { content-encoding: gzip, content-length: 1 }, body: [1] } }
                    expect:
                      message: ["https://b.example/%C3%A9", true, [1]]
                      http: [{ method: POST, body: x }, { method: GET, headers: { authorization: !type absent } }]
                  - channel: in
                    message: |
                      const urls = ['ftp://x/', 'http://localhost/', 'http://10.0.0.8/', 'http://10.0.0.7/', 'https://loop.example/', 'https://zip.example/'];
                      return Promise.all(urls.map((url) => xhr.fetch(url).then((r) => r.status, (e) => e.message)));
                    given:
                      http:
                        - { url: "http://10.0.0.7/" }
                        - { url: "https://loop.example/", reply: { status: 307, headers: { location: / } } }
                        - { url: "https://zip.example/", reply: { headers: { content-encoding: gzip }, base64: AAAA } }
                    expect:
                      message:
                        - !contains url is not valid
                        - !contains localhost resolves to a loopback address
                        - !contains outbound.allow
                        - 200
                        - !contains more than 10 redirects
                        - !contains cannot be decompressed
                  - channel: in
                    message: |
                      const got = [];
                      for (const signal of [undefined, undefined, AbortSignal.timeout(9000)]) {
                        got.push(await fetch('https://example.com/', { signal }).then((r) => r.bytes().then((b) => [...b]), (e) => e.message), performance.now());
                      }
                      return got;
                    given:
                      http:
                        - { url: "https://example.com/", error: refused }
                        - { url: "https://example.com/", error: timeout }
                        - { url: "https://example.com/", delay: 250ms, reply: { base64: /wA= } }
                    expect:
                      message: [!contains did not accept the connection, 0, !contains within the timeout of 8000 ms, 8000, [255, 0], 8250]
                  - channel: in
                    message: return fetch('https://example.com/', { signal:AbortSignal.timeout(100) }).catch((e) => [e.name, performance.now()])
                    given: { http: [{ url: "*", delay: 1s }] }
                    expect: { message: [TimeoutError, 100] }
                  - { request: { method: POST, path: echo, base64: /wA= }, expect: { response: { status: !between [200, 299], base64: AP8= } } }
                """);
    }

    @Test
    void timersRunOnTheCasesClock() {
        allPass("""
                cases:
                  - { channel: in, message: "await sleep(9999); return [since(), performance.now()]", expect: { message: [0, 9999] } }
                  - { channel: in, message: await sleep(20000), expect: { outcome: failed, error: 10 s from start to finish } }
                  - { channel: in, message: "const t = performance.now(); while (performance.now() - t < 2);", expect: { outcome: passed } }
                  - { channel: in, message: "setInterval(() => {}, 1000)", expect: { outcome: passed, logs: [was stopped] } }
                  - { channel: slow, message: 1, expect: { outcome: passed } }
                  - channel: in
                    message: |
                      const order = [];
                      for (const [name, ms] of [['c', 30], ['a', 10], ['b', 10]]) setTimeout(() => order.push(name), ms);
                      clearTimeout(setTimeout(() => order.push('cleared'), 5));
                      AbortSignal.timeout(20).onabort = () => order.push('abort');
                      await sleep(40);
                      return order;
                    expect: { message: [a, b, abort, c] }
                  - name: a function waits for the Before function of what it publishes
                    channel: later
                    message: await pubnub.publish({ channel:'in', message:'await sleep(6000)' }); await sleep(6000)
                    expect: { error: "function 'after' failed: it went over its limit of 10 s" }
                  - steps:
                      - { channel: in, message: "await sleep(2000); setTimeout(() => say(since()), 5000); return since()", expect: { message: 2000, published: [] } }
                      - { advance: 4999ms, expect: { published: [] } }
                      - { advance: 1ms, expect: { published: [{ message: 7000 }] } }
                      - { channel: later, message: "await sleep(1000); await say(since())", expect: { published: [{ message: 8000 }] } }
                      - { channel: in, message: "setTimeout(() => say('last'), 1000)", expect: { published: [] } }
                    expect: { history: { out: [7000, 8000, last] } }
                  - steps: [{ channel: in, message: "setInterval(() => say(since()), 1000)" }, { advance: 2500ms }]
                    expect: { history: { out: [1000, 2000] } }
                  - name: retries
                    steps:
                      - { channel: later, message: "await say([request.attempt, since()]); throw new Error('again')", expect: { error: again } }
                      - { advance: 10m, expect: { error: again } }
                    expect: { history: { out: [[1, 0], [2, 1000], [3, 3000]] } }
                  - name: an interval that fails while a step waits is not the step's outcome
                    steps:
                      - advance: 3599s
                      - { channel: in, message: await sleep(5000), expect: { outcome: passed, error: tock } }
                """);
    }

    @Test
    void historyGrantsAndTheClientAreThoseOfAServer() {
        allPass("""
                cases:
                  - channel: in
                    message: |
                      const { messages } = await pubnub.history({ channel: 'chat' });
                      await pubnub.publish({ channel: 'chat', message: request.meta.clientip, meta: { a: 1 } });
                      return messages.map((m) => [m.entry, m.timetoken / 1e4 - Date.now()]);
                    meta: { clientip: 203.0.113.9 }
                    given: { history: [{ channel: chat, message: new }, { channel: chat, message: old, ago: 1m }] }
                    expect:
                      message: [[old, -60000], [new, 0]]
                      history: { chat: [old, new, 203.0.113.9], empty: [] }
                      published: [{ meta: { a: 1 } }]
                  - channel: in
                    message: |
                      await pubnub.grant({ channels: ['room'], authKeys: ['k'], read: true, write: true, ttl: 5 });
                      const token = await pubnub.grantToken({ ttl: 9, authorized_uuid: 'u', patterns: { channels: { 'a.*': { read: true } } } });
                      return [pubnub.parseToken(token).ttl, await pubnub.grantToken({ ttl: 0 }).catch((e) => e.message)];
                    expect:
                      message: [9, !contains ttl must be]
                      grants:
                        - { ttl: 9, user: u, patterns: { channels: { a.*: [read] } } }
                        - { ttl: 5, authKeys: [k], channels: { room: [read, write] } }
                """);
    }

    @Test
    void aMockOfALocalServiceAnswersWithAWarning() {
        Cli result = test("""
                cases:
                  - channel: in
                    message: return (await xhr.fetch('http://localhost:9000/')).status
                    given: { http: [{ url: "http://localhost:9000/*" }] }
                    expect: { message: 200, logs: [] }
                """);

        assertThat(result.out())
                .contains(
                        "warning: a mock answered a call that on a server would be refused",
                        "add \"localhost:9000\" to outbound.allow")
                .endsWith("1 passed, 0 failed\n");
    }

    @Test
    void aFailureSaysWhenTimeDidNotPass() {
        Cli result = test("""
                cases:
                  - { channel: in, message: "while (since() < 100) await sleep(1000)", expect: { outcome: passed } }
                  - { channel: later, message: "if (request.attempt < 2) throw Error('again'); await say(1)", expect: { error: again, history: { out: [1] } } }
                  - { channel: in, message: return 1, expect: { message: 2 } }
                """);

        assertThat(result.out())
                .containsOnlyOnce("Date stands still")
                .containsOnlyOnce("tried again only as time passes");
    }

    @Test
    void anUnhandledRejectionIsShown() {
        Cli result = test("""
                cases:
                  - { channel: in, message: "Promise.reject(new Error('lost'))", expect: { outcome: passed } }
                  - { channel: in, message: "Promise.reject(new Error('known'))", expect: { logs: [known] } }
                """);

        assertThat(result.out())
                .contains("warning: unhandled rejection: Error: lost", "2 passed")
                .doesNotContain("known");
    }

    @Test
    void tagsMatchWhatTheySayAndNothingElse() {
        String value =
                "return { id: 'ord-1f', n: 2, tags: ['a', 'b'], in: { x: 1, y: [{ z: 1, w: 2 }] }, $regex: 'x', nil: null }";
        List<String> passing = List.of(
                "message: !partial { in: { y: [{ z: 1 }] }, gone: !type absent, nil: !type null, $regex: x }",
                "message: !partial { id: !regex '^ord-\\w+$', n: !between [2, 2.5], tags: !contains [!type string, a] }",
                "paths: { $.n: !type integer, $..z: !contains [1], $..gone: !type absent, $.id: !contains d-1 }",
                "kv: { gone: !type absent }, counters: { c: !between [0, 1] }, channel: !regex ^i");
        Map<String, String> failing = Map.of(
                "message: !partial { in: !exact { x: 1 } }", "message.in.y: expected nothing, got [",
                "message: !partial { tags: [a] }", "message.tags[1]: expected nothing, got \"b\"",
                "message: { n: !type number }", "message.id: expected nothing",
                "paths: { $.tags: !contains [a, a] }", "message.tags: expected a list that contains [\"a\", \"a\"]",
                "paths: { $.n: !regex '2' }", "message.n: expected a text that matches /2/, got 2",
                "paths: { $.n: !between [3, 4] }", "expected a number from 3 to 4, got 2",
                "paths: { $..gone: !type any }", "message..gone: expected any value, got nothing",
                "kv: { gone: !type any }", "kv.gone: expected any value, got nothing",
                "logs: [!regex ^x]", "logs: no line matches /^x/",
                "http: !contains [{ url: 'https://example.com/' }]",
                        "http[0]: expected a call to https://example.com/, got nothing");

        Cli result = test(Stream.concat(passing.stream(), failing.keySet().stream())
                .map(expect -> "  - { channel: in, message: \"%s\", expect: { %s } }\n".formatted(value, expect))
                .collect(Collectors.joining("", "cases:\n", "")));

        assertThat(result.out() + result.err()).contains(failing.values()).endsWith("4 passed, 10 failed\n");
    }

    @Test
    void failuresShowWholeValuesButNoSecrets() {
        Cli result = test("""
                cases:
                  - { channel: in, message: "return 'x'.repeat(500) + 'end'", expect: { message: %s } }
                  - channel: in
                    message: await fetch('https://example.com/', { headers:{ key:await require('vault').get('key') } }); await fetch('http://localhost/').catch(() => {})
                    given: { secrets: { key: correct-horse }, http: [{ url: "https://*" }] }
                    expect: { http: [{ headers: { key: other } }] }
                  - { channel: in, message: "await fetch('https://example.com/x', { method: 'POST', body: '[1]' })", given: { http: [{ url: "*" }] }, expect: { http: [] } }
                  - steps: [{ channel: in, message: "setTimeout(say, 5, 1)", expect: { published: [{ channel: out }] } }]
                """.formatted("x".repeat(60)));

        assertThat(result.out())
                .contains(
                        "x".repeat(500) + "end\" (they differ from character 61)",
                        "http[0].headers.key: expected \"other\", got",
                        "note: GET http://localhost/ failed: refused",
                        "http: did not expect POST https://example.com/x with [1]",
                        "still waiting for a timer")
                .doesNotContain("correct-horse");
    }

    @Test
    void mistakesAreNamed() {
        Map<String, String> mistakes = Map.ofEntries(
                Map.entry("expect: { message: !partal { a: 1 } }", "did you mean '!partial'?"),
                Map.entry("expect: { message: !partial {} }", "with something in it"),
                Map.entry("expect: { message: !regex '(' }", "not a regular expression"),
                Map.entry("expect: { message: !between [2, 1] }", "the least and the greatest"),
                Map.entry("expect: { message: !contains { a: 1 } }", "write !partial"),
                Map.entry("expect: { published: !partial [{ channel: a }] }", "write !contains"),
                Map.entry("expect: { outcome: !regex passed }", "'outcome' takes only plain values"),
                Map.entry("expect: { http: [{}] }", "checks nothing"),
                Map.entry("expect: { history: { a: 1 } }", "must be a list"),
                Map.entry("params: { a: !type string }", "'params' takes only plain values"),
                Map.entry("given: { http: [{ url: u, error: slow }] }", "timeout, refused"),
                Map.entry("given: { http: [{ url: u, error: refused, reply: {} }] }", "not both"),
                Map.entry("given: { http: [{ url: u, reply: { base64: '%' } }] }", "not a Base64 string"),
                Map.entry("given: { http: [{ url: u, reply: { headers: { a b: c } } }] }", "HTTP does not allow"));

        Cli result = test(mistakes.keySet().stream()
                .map("  - { channel: in, message: 1, %s }\n"::formatted)
                .collect(Collectors.joining("", "cases:\n", "")));

        assertThat(result.err()).contains(mistakes.values());
        assertThat(result.err().lines()).hasSize(mistakes.size()).allMatch(line -> line.startsWith("a.test.yaml:"));
    }
}
