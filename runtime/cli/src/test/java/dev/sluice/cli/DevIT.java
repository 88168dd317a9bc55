package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.internal.secrets.AdminToken;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DevIT {
    @TempDir
    Path root;

    private static String replying(String text) {
        return "export default (_, response) => { console.log('asked'); return response.send('" + text + "'); };";
    }

    @Test
    void reloadsOnSaveAndLogsJson() throws IOException {
        Folders.project(
                root,
                "functions: { f: { file: f.js, trigger: request, path: f, limits: { cpu: 30s, timeout: 2m } } }",
                "f.js",
                replying("first"));
        try (ServerProcess dev = ServerProcess.start(
                ServerProcess.command(ServerProcess.DIST, "dev", root, "--port=0", "--log-format=json"))) {
            String token = Files.readString(root.resolve(".sluice").resolve(AdminToken.FILE_NAME))
                    .strip();
            assertThat(dev.readyLine()).startsWith("Sluice is listening on http://");
            assertThat(dev.process().inputReader(UTF_8).readLine())
                    .endsWith(dev.client().url() + "/console#token=" + token);

            Folders.write(root.resolve("f.js"), replying("second"));
            dev.client().getUntil("/fn/f", "second");
            dev.stop();
            List<JsonNode> lines = dev.log()
                    .lines()
                    .filter(line -> line.startsWith("{"))
                    .map(Scripts::tree)
                    .toList();
            assertThat(lines).anyMatch(line -> line.get("message").asText().contains("as new version 1"));
            assertThat(lines.getLast().toString())
                    .contains("\"function\":\"f\",\"version\":2,\"channel\":null,\"path\":\"/f\",\"invocation\":");
        }
    }
}
