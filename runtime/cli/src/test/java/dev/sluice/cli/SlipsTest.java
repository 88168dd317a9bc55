package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.cli.common.Terminal;
import dev.sluice.cli.serve.CommandServer;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What commands say to a slip of the finger, of the folder or of the clipboard. */
class SlipsTest {
    private static final String MANIFEST =
            "functions:\n  edit:\n    file: edit.js\n    trigger: before-publish\n    channel: c\n";

    @TempDir
    static Path root;

    static Path project;
    static Map<String, String> home;
    static CommandServer server;

    @BeforeAll
    static void start() {
        project = Folders.project(
                root.resolve("project"),
                MANIFEST
                        + "    limits: { cpu: 30s, timeout: 2m }\n  audit: { file: src/audit.js, trigger: after-publish, channel: quiet }\n",
                "edit.js",
                """
                export default async (r) => {
                  if (!r.message.n) return r.abort('no n');
                  console.warn('hi\\x1b');
                  await require('pubnub').publish({ channel: 'copy', message: r.message.n++ });
                  return r.ok();
                };""",
                "src/audit.js",
                "export default (r) => r.ok();");
        home = Map.of("HOME", root.resolve("home").toString());
        server = new CommandServer(home, project, root.resolve("data"));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            logs edti                           | 1 | no function 'edti'; did you mean 'edit'?
            stop edti                           | 1 | no function 'edti'; did you mean 'edit'?
            start edti                          | 1 | no function 'edti'; did you mean 'edit'?
            dead-letters --function adit        | 1 | no function 'adit'
            dead-letters drop --function adit   | 1 | no function 'adit'
            dead-letters replay --function adit | 1 | no function 'adit'
            backlog drop auditt                 | 1 | no function 'auditt'; did you mean 'audit'?
            backlog move auditt audit           | 1 | no function 'auditt'; did you mean 'audit'?
            logs audit                          | 0 | ``
            dead-letters --function audit       | 0 | ``
            dead-letters --function sluice:scheduler | 0 | ``
            serve --prot 9000                   | 2 | no option '--prot'; did you mean '--port'?
            dev --prot=9000                     | 2 | no option '--prot=9000'; did you mean '--port'?
            serve -port 9000                    | 2 | did you mean '--port'?
            serve --max-con 9                   | 2 | did you mean '--max-connections'?
            rollback --ulr x                    | 2 | no option '--ulr'; did you mean '--url'?
            publish --tarce                     | 2 | no option '--tarce'; did you mean '--trace'?
            kv set a 1 --tll 5                  | 2 | did you mean '--ttl'?
            versions —json                      | 2 | did you mean '--json'?
            --verison                           | 2 | did you mean '--version'?
            check --zzzzzz                      | 2 | no option '--zzzzzz'
            kv lsit                             | 2 | no command 'lsit'; did you mean 'list'?
            help deplyo                         | 2 | no command 'deplyo'; did you mean 'deploy'?
            dead-letters replya                 | 2 | did you mean 'replay'?
            serve --durability fsnyc            | 2 | did you mean 'fsync'?
            """)
    void namesAMistypedWord(String line, int status, String problem) {
        Cli run = server.cli("", (Object[]) line.split(" "));

        assertThat(run.err()).contains(problem);
        assertThat(run.status()).as(run.err()).isEqualTo(status);
    }

    @Test
    void findsTheProjectAboveAFolder() throws IOException {
        Path inside = project.resolve("src");
        String note = "Using the project in " + project.toRealPath() + "\n";

        assertThat(Cli.run("", "check", inside))
                .isEqualTo(new Cli(0, project.toRealPath() + ": ok, 2 functions\n", note));
        assertThat(server.cli("", "deploy", inside))
                .isEqualTo(new Cli(0, "Nothing to do: version 1 is the same\n", note));
        assertThat(server.cli("{\"n\":1}", "replay", inside, "-", "--channel=c").out())
                .contains("1 the same");
    }

    @Test
    void aTraceIsReadableOnAScreenAndJsonElsewhere() {
        assertThat(onScreen("{\"n\":1}").replaceAll("[\\d.]+ ms|\\d{17}", "N")).isEqualTo("""
                edit  ok  before-publish on c, N
                  got        {"n":1}
                  passed on  {"n":2}
                  publish    copy 1
                  log warn   hi\\u001b
                Accepted on c as N: {"n":2}
                """);
        assertThat(onScreen("{}"))
                .contains("edit  aborted", "  reason     no n\n", "Refused: aborted by function 'edit'");
        assertThat(onScreen("{}", "--json")).startsWith("{\"accepted\":false");
        assertThat(server.cli("", "publish", "c", "{}", "--trace").out()).startsWith("{\n  \"accepted\" : false");
    }

    private static String onScreen(String... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Map<String, String> environment =
                Map.of("NO_COLOR", "1", "SLUICE_URL", server.client.url(), "HOME", home.get("HOME"));
        Main.run(
                new Terminal(InputStream.nullInputStream(), out, System.err, environment, true, true),
                Stream.concat(Stream.of("publish", "--trace", "c"), Stream.of(arguments))
                        .toArray(String[]::new));
        return out.toString(UTF_8);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            f.js | export default (r) => { const a = await g(); }                     | f.js:1:35: await works only in an async function
            f.js | import 'kvstore'; export default (r) => { await g(); }             | f.js:1:43: await works only in an async function
            f.js | module.exports = function (r) { return g(await r); }               | await works only in an async function
            f.js | export default async (r) => r.map((x) => await x)                  | f.js:1:42: await works only in an async function
            f.js | export default (r) => { for await (const x of r); }                | await works only in an async function
            f.js | export default (r) => { const a = await (r); return r.ok(); }      | await works only in an async function
            f.ts | export default (r: any) => { await g(); }                          | async
            f.js | export default async (r) => { await ; }                            | Expected an operand
            f.js | export default (r) => r.ok();\u200B                                | f.js:1:30: there is a zero-width space (U+200B) here
            f.js | export default (r) => r.o\u2060k();                                | a word joiner (U+2060)
            f.ts | export default (r: any) => \u200Br.ok();                           | a zero-width space (U+200B)
            f.js | export default (r) => r\u200D.ok();                                | is not defined (it has a zero width joiner, U+200D
            f.js | export default (r) => r.ok\u200C();                                | U+200C
            f.js | require('kvstore\u200B'); export default (r) => r.ok();            | U+200B
            f.js | import './a.js\u00AD'; export default (r) => r.ok();               | a soft hyphen, U+00AD
            """)
    void namesTheCauseInAScript(String name, String source, String problem, @TempDir Path folder) {
        assertThat(Cli.run("1", "run", Folders.write(folder.resolve(name), source))
                        .err())
                .contains(problem);
    }

    /** Each {@code %} is the character. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            sluice.yaml | `  edit:`      | `%%edit:`
            sluice.yaml | `    trigger`  | `   %trigger`
            sluice.yaml | `channel: c`   | `channel:%c`
            sluice.yaml | `channel: c`   | `channel: c%`
            sluice.yaml | `channel: c`   | `channel: c%# all`
            sluice.yaml | `edit.js`      | `edit%.js`
            sluice.yaml | `publish`      | `publish%`
            a.test.yaml | `cases:`       | `cases:%`
            a.test.yaml | `  - name`     | `%%- name`
            a.test.yaml | `- name`       | `-%name`
            a.test.yaml | `channel: c`   | `channel: %c`
            a.test.yaml | `message: {`   | `message:%{`
            a.test.yaml | `n: 1,`        | `n:%1,`
            a.test.yaml | `n: 1,`        | `n: 1%,`
            a.test.yaml | `1, m`         | `1,%m`
            a.test.yaml | `m: x }`       | `m: %"x" }`
            a.test.yaml | `m: x }`       | `m: x }%`
            a.test.yaml | `passed }`     | `passed%}`
            """)
    void namesAnInvisibleCharacterInYaml(String file, String text, String replacement, @TempDir Path folder) {
        String cases =
                "cases:\n  - name: one\n    channel: c\n    message: { n: 1, m: x }\n    expect: { outcome: passed }\n";
        for (char invisible : "\u00A0\u202F\u2003\u3000\u200B\u200E\uFEFF\u0001".toCharArray()) {
            Folders.project(folder, MANIFEST, "edit.js", "export default (r) => r.ok();", "a.test.yaml", cases);
            Folders.write(
                    folder.resolve(file),
                    (file.equals("sluice.yaml") ? MANIFEST : cases).replace(text, replacement.replace('%', invisible)));

            Cli result = Cli.run("", "test", folder);
            assertThat(result.out() + result.err()).contains(file + ":", "U+%04X".formatted((int) invisible));
        }
    }

    @Test
    void leavesInvisibleCharactersInTextAlone(@TempDir Path folder) {
        Folders.project(
                folder,
                "#\u00A0a comment\n" + MANIFEST,
                "edit.js",
                "export default\u00A0(r) => r.ok();",
                "a.test.yaml",
                """
                cases:
                  - name: prix\u00A0- 5\u00A0
                    channel: c
                    message: { "\u00A0": 5\u00A0km, family: 👩\u200D👧, sly: spam\u200B }
                    expect:
                      message: { "\\u00A0": "5\\u00A0km", family: "👩\\u200D👧", sly: "spam\\u200B" }
                """);

        assertThat(Cli.run("", "test", folder).out()).endsWith("1 passed, 0 failed\n");
    }

    @Test
    void onlyWarnsOfAnInvisibleCharacterThatMayBeMeant(@TempDir Path folder) {
        Folders.project(
                folder,
                MANIFEST + "channels:\n  c: { schema: s.yaml }\n  d: { schema: { title: Note:\u00A0any } }\n",
                "s.yaml",
                "description: Note:\u00A0any",
                "edit.js",
                "export default (r) => r.ok();",
                "a.test.yaml",
                "cases:\n  - { channel: c, message: \u200B, expect: { outcome: passed } }");

        Cli result = Cli.run("", "test", folder);

        assertThat(result.err()).contains("warning: sluice.yaml:", "warning: s.yaml:1:19: this is a no-break space");
        assertThat(result.out())
                .contains("warning: a.test.yaml:2:28: this is a zero-width space")
                .endsWith("1 passed, 0 failed\n");
    }
}
