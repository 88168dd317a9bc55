package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.cli.common.Terminal;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Coverage, the filter, and running again on a save. */
class TestOptionsTest {
    private static final String ONE_FUNCTION = "functions: { f: { file: f.js, trigger: before-publish, channel: in } }";
    private static final String CASE = "cases: [{ name: %s, channel: in, message: 1, expect: { outcome: passed } }]";

    @TempDir
    Path folder;

    @Test
    void coverageHasEveryLineOfTheProjectsOwnFiles() throws IOException {
        Folders.project(
                folder,
                """
                functions:
                  typed: { file: typed.ts, trigger: before-publish, channel: in }
                  plain: { file: plain.js, trigger: before-publish, channel: in }
                  idle: { file: idle.js, trigger: before-publish, channel: never }
                  unused: { file: unused.ts, trigger: before-publish, channel: never }
                """,
                "typed.ts",
                """
                import { twice } from './lib.js';
                import one from 'one';
                interface Order {
                  total: number;
                }
                export default (request: { message: Order; ok(): unknown }) => {
                  if (request.message.total > 100) {
                    console.log('big');

                    console.log('very');
                  }
                  request.message.total = twice(one);
                  return request.ok();
                };
                """,
                "lib.js",
                """
                export const twice = (n) =>
                  n * 2;
                export function never() {
                  return () => {
                    throw new Error('never');
                  };
                }
                """,
                "plain.js",
                """
                export default (request) => {
                  if (!request.message) return request.abort();
                  for (let i = 0; i < 3; i++) {
                    request.message.total++;
                  }
                  return request.ok();
                };""",
                "idle.js",
                "// Never reached.\r\nmodule.exports = (request) => {\r\n  return request.ok();\r\n};\r\n",
                "unused.ts",
                "export default (request: any) => {\n  return request.ok();\n};\n",
                "a.test.yaml",
                """
                cases:
                  - &case { channel: in, message: { total: 1 }, expect: { message: { total: 5 } } }
                  - *case
                """);
        Folders.write(folder.resolve("node_modules/one/index.js"), "module.exports = 1;");
        Files.createSymbolicLink(
                folder.resolve("node_modules/@esbuild"), Folders.ROOT.resolve("node_modules/@esbuild"));

        Cli result = Cli.run("", "test", folder, "--coverage");

        assertThat(result.status()).as(result.out() + result.err()).isZero();
        assertThat(result.out().replaceAll(" +", " ")).contains("""
                        FILE LINES COVERED NOT RUN PARTLY RUN
                        idle.js 0/2 0% 2-3
                        lib.js 2/4 50% 4-5
                        plain.js 5/5 100% 2
                        typed.ts 4/6 66% 8-10
                        unused.ts 0/2 0% 1-2
                        total 11/19 57%
                        """);
        assertThat(Files.readString(folder.resolve("coverage/lcov.info")))
                .startsWith("TN:\nSF:idle.js\nDA:2,0\nDA:3,0\nLF:2\nLH:0\nend_of_record\n")
                .contains(
                        "SF:plain.js\nDA:1,2\nDA:2,2\n", "DA:4,6\n", "SF:typed.ts\nDA:6,2\nDA:7,2\nDA:8,0\nDA:10,0\n");
    }

    @Test
    void theFilterChoosesByName() {
        Folders.project(
                folder,
                ONE_FUNCTION,
                "f.js",
                "export default (request) => request.ok();",
                "a.test.yaml",
                CASE.formatted("a Big order"),
                "b.test.yaml",
                CASE.formatted("a small order"));

        assertThat(Cli.run("", "test", folder, "--filter", "big").out())
                .isEqualTo("a.test.yaml\n  ok    a Big order\n\n1 passed, 0 failed, 1 left out by --filter\n");
        Cli none = Cli.run("", "test", folder, "--filter", "huge");
        assertThat(none.status()).isEqualTo(1);
        assertThat(none.err()).contains("no case has 'huge' in its name");
        assertThat(folder.resolve("coverage")).doesNotExist();
    }

    @Test
    @Timeout(60)
    void watchingRunsAgainAfterEachChangeAndOutlivesMistakes() throws Exception {
        Path project = folder.resolve("project");
        Folders.project(
                project,
                ONE_FUNCTION,
                "f.js",
                "export default (request) => request.ok();",
                "a.test.yaml",
                CASE.formatted("first"));
        BlockingQueue<String> rounds = new LinkedBlockingQueue<>();
        ByteArrayOutputStream shown = new ByteArrayOutputStream();
        PrintStream err = new PrintStream(shown, true, UTF_8) {
            @Override
            public void println(String line) {
                super.println(line);
                if (line.startsWith("Waiting")) {
                    String round = shown.toString(UTF_8);
                    shown.reset();
                    rounds.add(round);
                }
            }
        };
        Terminal terminal = new Terminal(InputStream.nullInputStream(), shown, err, Map.of());
        Thread watching = Thread.ofPlatform().start(() -> Main.run(terminal, "test", project.toString(), "--watch"));
        try {
            assertThat(rounds.take()).contains("1 passed, 0 failed");
            save(project.resolve("b.test.yaml"), "cases: [{ chanel: in }]");
            assertThat(rounds.take()).contains("b.test.yaml:1:", "did you mean 'channel'?");
            save(project.resolve("b.test.yaml"), CASE.formatted("second"));
            assertThat(rounds.take()).contains("2 passed, 0 failed");
            save(project.resolve("f.js"), "export default (request) => request.abort();");
            assertThat(rounds.take()).contains("0 passed, 2 failed");
        } finally {
            watching.interrupt();
            watching.join();
        }
    }

    /** In one step, so that no run sees half of it. */
    private void save(Path file, String text) throws IOException {
        Files.move(Files.writeString(folder.resolve("draft"), text), file, StandardCopyOption.ATOMIC_MOVE);
    }
}
