package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import dev.sluice.testing.MockService;
import dev.sluice.testing.Scripts;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunCommandTest {
    @TempDir
    Path folder;

    private Path script(String source) {
        return Folders.write(folder.resolve("f.js"), source);
    }

    @Test
    void printsWhatPassedAndReportsTheRestByLine() {
        Path script = script(
                "export default (r) => {\n  if (r.message.n === 2) return r.abort();\n  r.message.o.p;\n  return r.ok();\n}");
        Cli run = Cli.run("{\"n\":1, \"o\":1}\n{\"n\":2}\n{\"n\":\n{\"n\":4}\n\n{\n  \"o\": 5.0\n}", "run", script);
        assertThat(run.out()).isEqualTo("{\"n\":1, \"o\":1}\n{\"o\":5.0}\n");
        assertThat(run.err())
                .contains("stdin: line 3, column 6: expected a value", "stdin: line 4: TypeError", "f.js:3:");
        assertThat(run.status()).isEqualTo(1);
    }

    @Test
    void anAbortIsNoFailure() {
        assertThat(Cli.run("1", "run", script("export default (r) => r.abort()")))
                .isEqualTo(new Cli(0, "", ""));
    }

    @Test
    void aTraceHoldsWorkThatWasNotAwaited() {
        Path script = script("""
                const pubnub = require('pubnub');
                export default (r) => {
                  require('kvstore').incrCounter('n').then((n) => {
                    console.log('count', n);
                    return pubnub.fire({ channel: 'out', message: n });
                  });
                  if (r.message === 3) throw 'three';
                  return r.message === 1 ? r.ok() : r.abort();
                }""");
        assertThat(Cli.run("1 2 3", "run", script, "--trace", "--channel", "c").out())
                .isEqualTo("""
                {"outcome":"passed","channel":"c","message":1,"published":[{"kind":"fire","channel":"out","message":1}],"logs":["count 1"],"error":null}
                {"outcome":"aborted","channel":"c","message":2,"published":[{"kind":"fire","channel":"out","message":2}],"logs":["count 2"],"error":null}
                {"outcome":"failed","channel":"c","message":3,"published":[{"kind":"fire","channel":"out","message":3}],"logs":["count 3"],"error":"stdin: line 1: three"}
                """);
    }

    @Test
    void outputKeepsItsOrderWhenJobsOverlap() {
        Path script = script(
                "export default async (r) => { for (let i = 0; i < r.message % 5; i++) await require('kvstore').get('k'); return r.ok(); }");
        String lines = IntStream.range(0, 10_000).mapToObj(i -> i + "\n").collect(Collectors.joining());
        assertThat(Cli.run(lines, "run", script, "--jobs", 16)).isEqualTo(new Cli(0, lines, ""));
    }

    @Test
    void readsFilesAndSplitsArrays() {
        Path input = Folders.write(folder.resolve("in.json"), "[\n  {\"a\": 1},\n  2\n]\n");
        Cli run = Cli.run("3", "run", script("export default (r) => r.ok()"), "--split", input, "gone.json", "-");
        assertThat(run).isEqualTo(new Cli(1, "{\"a\": 1}\n2\n3\n", "gone.json: no such file\n"));
    }

    @Test
    void anotherEncodingMustBeNamed() {
        Path script = script("export default (r) => r.ok()");
        byte[] latin1 = "\"café\"".getBytes(ISO_8859_1);
        assertThat(Cli.run(Map.of(), latin1, "run", script).err())
                .contains("line 1, column 5", "not valid UTF-8", "--encoding");
        assertThat(Cli.run(Map.of(), latin1, "run", script, "--encoding", "latin-1"))
                .isEqualTo(new Cli(0, "\"café\"\n", ""));
    }

    @Test
    void logsStayText() {
        Cli run = Cli.run(
                "\"a\\nb\\u001b[2J\"",
                "run",
                script("export default (r) => { console.log(r.message); return r.abort(); }"));
        assertThat(run.err()).isEqualTo("a\n  b\\u001b[2J\n");
    }

    @Test
    void wrongUsageIsStatusTwo() {
        assertThat(Cli.run("").status()).isEqualTo(2);
        assertThat(Cli.run("", "run").status()).isEqualTo(2);
        assertThat(Cli.run("", "run", "f.js", "--jobs", 0).status()).isEqualTo(2);
        assertThat(Cli.run("", "run", "f.js", "--channel", "a.*").status()).isEqualTo(2);
        assertThat(Cli.run("", "serv").err()).contains("did you mean 'serve'?");
        assertThat(Cli.run(Map.of("SLUICE_PORT", "70000"), new byte[0], "serve", folder)
                        .err())
                .contains("not 70000");
    }

    @Test
    void readsSecretsFromTheEnvironmentButNotTheServersKey() {
        Path script =
                script(Scripts.function("const { get } = require('vault'); console.log({ key: await get('apiKey') });"
                        + " return [(await get('apiKey')).length, await get('KEY'), await get('other')]"));
        Cli run = Cli.run(
                Map.of("SLUICE_SECRET_API_KEY", "s3cr3t-value", "SLUICE_SECRET_KEY", "sec-c-1"),
                "0".getBytes(UTF_8),
                "run",
                script);
        assertThat(run).isEqualTo(new Cli(0, "[12,null,null]\n", "{\"key\":\"***\"}\n"));
    }

    @Test
    void takesTheAllowListOfTheProjectAroundTheScriptAndCheckHasNoNetwork() {
        try (MockService service = new MockService()) {
            String source = "const { status } = await require('xhr').fetch('" + service.url() + "');"
                    + Scripts.function("return status");
            Path script = Folders.write(folder.resolve("lib/f.js"), source);
            assertThat(Cli.run("0", "run", script).err()).contains("refused, because 127.0.0.1 is a loopback address");
            Folders.project(folder, "outbound: { allow: ['" + service.hostAndPort() + "'] }");
            assertThat(Cli.run("0", "run", script)).isEqualTo(new Cli(0, "200\n", ""));
            assertThat(Cli.run("", "check", script).err()).contains("this command has no network");
        }
    }
}
