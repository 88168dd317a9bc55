package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckCommandTest {
    @Test
    void reportsEachBrokenFunctionAndStoresNothing(@TempDir Path folder) {
        Folders.project(
                folder,
                """
                functions:
                  a: { file: src/a.js, trigger: request, path: a }
                  b: { file: src/b.js, trigger: request, path: b }
                  c: { file: src/c.js, trigger: request, path: c }
                """,
                "src/a.js",
                "export default () => {\n  if (\n}",
                "src/b.js",
                "require('kvstore').set('k', require('../data.json'));\nexport default () => 1",
                "src/c.js",
                "require('gone');",
                "data.json",
                "1");
        Cli check = Cli.run("", "check", folder);
        assertThat(check.status()).isEqualTo(1);
        assertThat(check.err())
                .contains("function 'a'", "src/a.js:3:1", "function 'c'", "src/c.js:1:1")
                .doesNotContain("function 'b'");
        assertThat(folder.resolve(".sluice")).doesNotExist();
        assertThat(Cli.run("", "check", folder.resolve("src/b.js")).out()).endsWith("b.js: ok, 1 function\n");
    }

    @Test
    void saysWhatIsMissing(@TempDir Path folder) {
        assertThat(Cli.run("", "check", folder))
                .isEqualTo(new Cli(
                        1,
                        "",
                        folder + ": has no sluice.yaml; name a project's folder, or start one with sluice init\n"));
        assertThat(Cli.run("", "check", "gone.js")).isEqualTo(new Cli(1, "", "gone.js: no such file\n"));
    }
}
