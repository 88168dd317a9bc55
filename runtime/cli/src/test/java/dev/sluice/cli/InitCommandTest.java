package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InitCommandTest {
    @TempDir
    Path folder;

    @Test
    void writesAProjectThatWorks() {
        Path project = folder.resolve("my app");
        assertThat(Cli.run("", "init", project).out()).contains("sluice test '" + project + "'");
        assertThat(Cli.run("", "check", project).out()).contains("ok, 1 function");
        assertThat(Cli.run("", "test", project, "--generate", 5).out()).endsWith("3 passed, 0 failed\n");
        assertThat(project.resolve("types/sluice.d.ts"))
                .hasSameTextualContentAs(Folders.ROOT.resolve("types/sluice.d.ts"));
        assertThat(project.resolve(".gitignore")).content().contains(".sluice/");
    }

    @Test
    void writesATypeScriptProjectThatPassesItsTestsAndTsc() throws IOException, InterruptedException {
        assertThat(Cli.run("", "init", "--typescript", folder).out())
                .contains("greet.ts", "package.json", "tsconfig.json");
        assertThat(Cli.run("", "test", folder).out()).endsWith("2 passed, 0 failed\n");
        Process tsc = new ProcessBuilder(
                        Folders.ROOT.resolve("node_modules/.bin/tsc").toString())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        assertThat(tsc.getInputStream()).isEmpty();
        assertThat(tsc.waitFor()).isZero();
    }

    @Test
    void keepsSettingsThatAreThere() {
        Path ignored = Folders.write(folder.resolve(".gitignore"), "mine");
        assertThat(Cli.run("", "init", folder).out()).contains("kept     .gitignore", "created  sluice.yaml");
        assertThat(ignored).hasContent("mine");
    }

    @Test
    void writesNothingOverAProjectsFile() {
        Path script = Folders.write(folder.resolve("greet.js"), "mine");
        Cli result = Cli.run("", "init", folder);
        assertThat(result.status()).isEqualTo(1);
        assertThat(result.err()).contains("greet.js: exists already");
        assertThat(script).hasContent("mine");
        assertThat(folder.resolve("sluice.yaml")).doesNotExist();
    }
}
