package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.cli.serve.CommandServer;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Scripts;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecretCommandTest {
    @TempDir
    Path folder;

    private CommandServer start() throws IOException {
        Folders.project(
                folder,
                "functions: { f: { file: f.js, trigger: request, path: f, limits: { cpu: 30s, timeout: 2m } } }",
                "f.js",
                "export default async (_, response) => { const secret = await require('vault').get('token');"
                        + " console.log(secret); return response.send([secret]); }");
        return new CommandServer(Map.of("SLUICE_SECRET_API_KEY", "from-outside"), folder, folder.resolve("data"));
    }

    @Test
    void aSecretReachesFunctionsSurvivesARestartAndCanBeRemoved() throws IOException {
        try (CommandServer server = start()) {
            assertThat(server.cli("twö\nlines\n", "secret", "set", "token"))
                    .isEqualTo(new Cli(0, "Stored token\n", ""));
            assertThat(server.client.get("/fn/f").body()).isEqualTo("[\"twö\\nlines\"]");
            assertThat(server.recorder.drained().logs()).containsExactly("***");
        }
        try (CommandServer server = start()) {
            assertThat(server.client.get("/fn/f").body()).isEqualTo("[\"twö\\nlines\"]");
            assertThat(server.cli("", "secret", "list").out()).isEqualTo("API_KEY\tenvironment\ntoken\tstored\n");
            assertThat(Scripts.tree(server.cli("", "secret", "list", "--json").out())
                            .at("/secrets/1"))
                    .hasToString("{\"name\":\"token\",\"source\":\"stored\"}");
            assertThat(server.cli("", "secret", "remove", "token")).isEqualTo(new Cli(0, "Removed token\n", ""));
            assertThat(server.client.get("/fn/f").body()).isEqualTo("[null]");
        }
    }

    @Test
    void saysWhatIsWrong() throws IOException {
        try (CommandServer server = start()) {
            assertFails(server.cli("", "secret", "remove", "gone"), 1, "no secret named 'gone' is stored");
            assertFails(server.cli("\n", "secret", "set", "a"), 1, "must be from 1 byte");
            assertFails(server.cli("x".repeat(70_000), "secret", "set", "a"), 1, "64 KiB");
            assertFails(server.cli("v", "secret", "set", "apiKey"), 1, "comes from SLUICE_SECRET_API_KEY");
            assertFails(server.cli("v", "secret", "set", "../a"), 2, "a secret's name is");
            assertFails(server.cli("", "secret", "set", "a", "value"), 2, "give the value on standard input");
            assertFails(server.cli("", "secret"), 2, "Missing required subcommand");
        }
    }

    @Test
    void theRoutesNeedTheTokenAndNoneGivesAValue() throws IOException {
        try (CommandServer server = start()) {
            Client client = server.client;
            for (String call : List.of("GET /admin/secrets", "PUT /admin/secrets/a", "DELETE /admin/secrets/a")) {
                String[] words = call.split(" ");
                assertThat(client.send(client.request(words[1])
                                        .method(words[0], BodyPublishers.ofString("{\"value\":\"v\"}")))
                                .statusCode())
                        .as(call)
                        .isEqualTo(401);
            }
            assertThat(client.get("/admin/secrets/API_KEY", server.admin()).statusCode())
                    .isEqualTo(405);
            assertThat(client.send(client.request("/admin/secrets/a", server.admin())
                                    .PUT(BodyPublishers.ofString("{\"value\":5}")))
                            .statusCode())
                    .isEqualTo(400);
        }
    }

    private static void assertFails(Cli command, int status, String problem) {
        assertThat(command.err()).contains(problem);
        assertThat(command.status()).isEqualTo(status);
    }
}
