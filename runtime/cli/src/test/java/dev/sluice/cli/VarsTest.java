package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.cli.common.Projects;
import dev.sluice.cli.common.Terminal;
import dev.sluice.cli.serve.CommandServer;
import dev.sluice.cli.serve.Reloader;
import dev.sluice.internal.manifest.ProjectFolder;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestServer;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Vars, environments and .dev.vars, through the commands. */
class VarsTest {
    @TempDir
    Path root;

    private Path project() {
        return Folders.project(
                root.resolve("project"),
                """
                vars: { REGION: eu }
                environments: { prod: { vars: { REGION: us } }, staging: { vars: { REGION: asia } } }
                functions:
                  f: { file: f.ts, trigger: before-publish, channel: in, limits: { cpu: 30s, timeout: 2m } }
                  user: { file: f.ts, trigger: request, path: "users/:id" }
                """,
                "f.ts",
                """
                import vault from 'vault';
                import { env } from 'node:process';
                export default async (r: any) => {
                  r.message = [process.env.REGION as string, env === process.env, (await vault.get('apiKey'))?.length ?? 0];
                  return r.ok();
                };""",
                ".dev.vars",
                "API_KEY=from-the-file\n",
                ".dev.vars.staging",
                "API_KEY=staged\n",
                "f.test.yaml",
                """
                cases:
                  - { channel: in, message: 1, expect: { message: [us, true, 13] } }
                  - { channel: in, message: 1, given: { secrets: { apiKey: given } }, expect: { message: [us, true, 5] } }
                """);
    }

    private static String answer(TestServer server) {
        return Scripts.tree(server.client
                        .post("/admin/trace/in", "{}", server.admin())
                        .body())
                .get("message")
                .toString();
    }

    @Test
    void runCheckAndTestTakeAnEnvironment() {
        Path project = project();
        assertThat(Cli.run(Map.of("SLUICE_ENV", "prod"), "1".getBytes(UTF_8), "run", project.resolve("f.ts"))
                        .out())
                .isEqualTo("[\"us\",true,0]\n");
        Cli test = Cli.run("", "test", project, "--env", "prod");
        assertThat(test.out()).endsWith("2 passed, 0 failed\n");
        assertThat(test.err()).startsWith("warning: sluice.yaml:5:47: ':id' in a path");
        assertThat(Cli.run("", "check", project, "--env", "live").err()).contains("has no environment 'live'");
    }

    @Test
    void aVersionKeepsItsEnvironmentAndNeverTheFileOfSecrets() {
        Path project = project();
        assertThat(Projects.bundle(project, null).toJson().toString()).doesNotContain("from-the-file");
        try (CommandServer server = new CommandServer(project, root.resolve("data"), "--env=prod")) {
            assertThat(answer(server)).isEqualTo("[\"us\",true,0]");
            assertThat(server.cli("", "deploy", project).out())
                    .as("it takes the server's")
                    .contains("version 1 is the same");
            server.cli("", "deploy", project, "--env", "staging");
            assertThat(answer(server)).isEqualTo("[\"asia\",true,0]");
            server.cli("", "rollback");
            assertThat(answer(server)).isEqualTo("[\"us\",true,0]");
            server.cli("", "rollback", 2);
            assertThat(answer(server)).isEqualTo("[\"asia\",true,0]");
        }
    }

    @Test
    void devReloadsItsSecrets() {
        Path project = project();
        ByteArrayOutputStream said = new ByteArrayOutputStream();
        Terminal terminal =
                new Terminal(InputStream.nullInputStream(), said, new PrintStream(said, true, UTF_8), Map.of());
        Reloader reloader = new Reloader(ProjectFolder.at(project), "staging", terminal);
        try (TestServer server = new TestServer(project, root.resolve("data"))) {
            reloader.reloadSecrets(server.server.vault());
            assertThat(answer(server)).isEqualTo("[\"eu\",true,6]");
            Folders.write(project.resolve(".dev.vars.staging"), "hunter2");
            reloader.reloadSecrets(server.server.vault());
            assertThat(said.toString(UTF_8))
                    .contains(".dev.vars.staging:1: write each")
                    .doesNotContain("hunter2");
            assertThat(answer(server)).isEqualTo("[\"eu\",true,6]");
        }
    }
}
