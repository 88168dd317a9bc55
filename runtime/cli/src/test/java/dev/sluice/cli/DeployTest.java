package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.common.Terminal;
import dev.sluice.cli.serve.CommandServer;
import dev.sluice.cli.serve.Reloader;
import dev.sluice.internal.manifest.ProjectFolder;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.LogCapture;
import dev.sluice.testing.Scripts;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeployTest {
    private static final String MANIFEST =
            "functions: { tag: { file: tag.js, trigger: before-publish, channel: in, limits: { cpu: 30s, timeout: 2m } } }";

    @TempDir
    Path root;

    private Path project(String folder, String tag) {
        return Folders.project(
                root.resolve(folder),
                MANIFEST,
                "tag.js",
                "import { tag } from './lib/tag.js';\nexport default (r) => { r.message.tag = tag; return r.ok(); };",
                "lib/tag.js",
                "export const tag = '" + tag + "';");
    }

    private CommandServer start() throws IOException {
        return new CommandServer(root.resolve("folder"), root.resolve("data"));
    }

    private static String tag(CommandServer server) {
        return Scripts.tree(server.client
                        .post("/admin/trace/in", "{}", server.admin())
                        .body())
                .at("/message/tag")
                .asText("none");
    }

    private static JsonNode versions(CommandServer server) {
        return Scripts.tree(server.cli("", "versions", "--json").out()).get("versions");
    }

    @Test
    void deploysOnceRollsBackAndRefusesWhatDoesNotLoad() throws IOException {
        project("folder", "a");
        try (CommandServer server = start()) {
            assertThat(server.cli("", "rollback").err()).contains("version 1 replaced none");
            assertThat(server.cli("", "deploy", project("next", "b")).out())
                    .isEqualTo("Deployed version 2 (1 function)\n");
            Folders.write(root.resolve("next/notes.txt"), "no part of it");
            assertThat(server.cli("", "deploy", root.resolve("next")).out()).contains("version 2 is the same");

            Cli broken = server.cli("", "deploy", project("next", "'"));
            assertThat(broken.status()).isEqualTo(1);
            assertThat(broken.err()).contains("lib/tag.js:1");
            assertThat(tag(server)).isEqualTo("b");
            assertThat(versions(server)).hasSize(2);

            assertThat(server.cli("", "rollback").out()).isEqualTo("Rolled back to version 1\n");
            assertThat(tag(server)).isEqualTo("a");
            server.cli("", "deploy", project("next", "c"));
            assertThat(server.cli("", "rollback").out())
                    .as("not the one that was rolled back from")
                    .contains("version 1");
            assertThat(server.cli("", "rollback", 9).err()).contains("no version 9");
            server.cli("", "rollback", 2);
            assertThat(server.cli("", "versions").out()).containsPattern("\n2 .*deploy .*current\n");

            assertThat(server.client
                            .post("/admin/rollback", "{\"verison\":1}", server.admin())
                            .statusCode())
                    .isEqualTo(400);
            assertThat(server.client
                            .post("/admin/versions", "{\"files\":{\"sluice.yaml\":1}}", server.admin())
                            .statusCode())
                    .isEqualTo(422);
            assertThat(server.client.post("/admin/rollback", "{}").statusCode()).isEqualTo(401);
            assertThat(tag(server)).isEqualTo("b");
        }
    }

    @Test
    void aDeploymentAndAStopStandUntilTheFolderChanges() throws IOException {
        project("folder", "a");
        try (CommandServer server = start()) {
            server.cli("", "deploy", project("next", "b"));
            assertThat(server.cli("", "stop", "tag").out()).isEqualTo("tag is stopped\n");
            assertThat(server.cli("", "stop", "tga").err()).contains("no function 'tga'");
            assertThat(tag(server)).isEqualTo("none");
        }
        try (CommandServer server = start()) {
            assertThat(server.cli("", "functions").out()).containsPattern("tag +before-publish +in +stopped");
            assertThat(tag(server)).isEqualTo("none");
            server.cli("", "start", "tag");
            assertThat(tag(server)).isEqualTo("b");
        }
        project("folder", "c");
        try (CommandServer server = start()) {
            assertThat(tag(server)).isEqualTo("c");
            server.cli("", "rollback");
        }
        try (CommandServer server = start()) {
            assertThat(tag(server)).isEqualTo("b");
            assertThat(versions(server)).hasSize(3);
        }
    }

    @Test
    void dropsNoMessageWhileSwitchingAndKeepsFewVersions() throws IOException {
        project("folder", "a");
        try (CommandServer server = start()) {
            // Not in the common pool, which may have one thread, and which loading in a child process needs.
            CompletableFuture<Void> deploys = CompletableFuture.runAsync(
                    () -> IntStream.range(0, 22).forEach(i -> server.cli("", "deploy", project("next", "v" + i))),
                    Thread.ofPlatform()::start);
            while (!deploys.isDone()) {
                assertThat(tag(server)).matches("a|v\\d+");
            }
            assertThat(tag(server)).isEqualTo("v21");
            assertThat(versions(server)).hasSize(20);
        }
    }

    @Test
    void reloadsKeepSubscribersTheLastGoodVersionAndOneStoredVersion() throws IOException {
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Terminal terminal = new Terminal(
                InputStream.nullInputStream(),
                OutputStream.nullOutputStream(),
                new PrintStream(err, true, UTF_8),
                Map.of());
        Reloader reloader = new Reloader(ProjectFolder.at(project("folder", "a")), null, terminal);
        try (CommandServer server = start();
                Client.Events events = server.client.subscribe("in")) {
            for (String tag : List.of("b", "c", "d' oops '")) {
                project("folder", tag);
                reloader.reload(server.deployer());
            }
            server.client.accepted("in", "{}");
            assertThat(events.next().message().get("tag").asText()).isEqualTo("c");
            assertThat(err.toString(UTF_8))
                    .contains("export const tag = 'd' oops '';", "version 3 keeps running")
                    .containsOnlyOnce("oops '';")
                    .doesNotContain("\033");
            assertThat(versions(server).findValuesAsText("source")).containsExactly("dev", "folder");

            Folders.write(root.resolve("folder/sluice.yaml"), "functions:\n  tag:\n    flie: tag.js\n");
            reloader.reload(server.deployer());
            assertThat(err.toString(UTF_8)).contains("  3 |     flie: tag.js\n    |     ^");
        }
    }

    @Test
    void aFolderThatReplacesADeploymentSaysHowToGetItBack() throws IOException {
        try (LogCapture log = new LogCapture()) {
            project("folder", "a");
            start().close();
            project("folder", "b");
            try (CommandServer server = start()) {
                server.cli("", "deploy", project("next", "fix"));
            }
            assertThat(log.lines()).noneMatch(line -> line.contains("replaces"));
            project("folder", "c");
            try (CommandServer server = start()) {
                assertThat(log.lines()).anyMatch(line -> line.matches(".*replaces version 3.*: sluice rollback 3"));
                server.cli("", "rollback", 3);
                assertThat(tag(server)).isEqualTo("fix");
            }
        }
    }
}
