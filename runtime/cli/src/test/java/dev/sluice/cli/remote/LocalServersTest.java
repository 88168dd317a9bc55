package dev.sluice.cli.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.cli.common.ServerNotes;
import dev.sluice.cli.common.Terminal;
import dev.sluice.testing.Folders;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Only notes are read here, and no address is called. */
class LocalServersTest {
    @TempDir
    Path root;

    private final ByteArrayOutputStream err = new ByteArrayOutputStream();
    private final Map<String, String> environment = new HashMap<>();
    private Path shop;
    private Path chat;

    @BeforeEach
    void makeProjects() {
        environment.put("HOME", root.toString());
        shop = Folders.project(root.resolve("shop"), "", "src/a.js", "");
        chat = Folders.project(root.resolve("chat"), "", ".sluice/admin.token", "");
    }

    private void serve(Path project, int port) {
        new ServerNotes(environment)
                .leave(
                        port,
                        "token" + port,
                        new ServerNotes.Whereabouts(
                                URI.create("http://0.0.0.0:" + port), project, project.resolve(".sluice")));
    }

    private String choose(Path folder, Path data) throws IOException {
        return LocalServers.choose(
                        new Terminal(null, null, new PrintStream(err, true, UTF_8), environment), folder, data)
                .getAuthority();
    }

    @Test
    void findsTheServerOfAProjectOrOfADataFolder() throws IOException {
        serve(shop, 9001);
        serve(chat, 9002);

        assertThat(choose(shop.resolve("src"), null)).isEqualTo("127.0.0.1:9001");
        assertThat(choose(shop, chat.resolve(".sluice"))).isEqualTo("127.0.0.1:9002");
        assertThat(choose(root, null)).isEqualTo("127.0.0.1:8080");
        assertThat(err.size()).isZero();
    }

    @Test
    void keepsTheUsualAddressWhereAScriptMayRelyOnIt() throws IOException {
        serve(shop, 9001);
        environment.put("SLUICE_ADMIN_TOKEN", "of a tunnel");
        assertThat(choose(shop, null)).isEqualTo("127.0.0.1:8080");

        environment.remove("SLUICE_ADMIN_TOKEN");
        serve(chat, 8080);
        assertThat(choose(shop, null)).isEqualTo("127.0.0.1:8080");
        assertThat(err.toString(UTF_8)).contains("add --url http://127.0.0.1:9001");
    }

    @Test
    void neitherGuessesBetweenTwoNorTrustsTheNoteOfADeadOne() throws IOException {
        serve(shop, 9001);
        serve(shop, 9002);
        assertThatThrownBy(() -> choose(shop, null))
                .hasMessageContaining("9001 and http://127.0.0.1:9002; name one with --url");

        Path note = root.resolve(".local/state/sluice/port-9001.json");
        Files.writeString(note, Files.readString(note).replaceFirst("\"pid\":\\d+", "\"pid\":" + Integer.MAX_VALUE));
        assertThat(choose(shop, null)).isEqualTo("127.0.0.1:9002");
    }
}
