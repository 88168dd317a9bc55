package dev.sluice.internal.standard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.testing.Folders;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestProject;
import dev.sluice.testing.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VaultModuleTest {
    private static final String SECRET = "s3cr3t-value";

    @Test
    void serveReadsTheEnvironmentAndMasksWhatNoFunctionHasRead(@TempDir Path folder) throws IOException {
        Folders.project(
                folder,
                "functions: { f: { file: f.js, trigger: before-publish, channel: in, limits: { cpu: 30s, timeout: 2m } } }",
                "f.js",
                Scripts.function("console.log(input); return require('vault').get('mode')"));
        Map<String, String> environment = Map.of("SLUICE_SECRET_MODE", "on", "SLUICE_SECRET_OTHER", SECRET);
        try (TestServer server = new TestServer(
                TestServer.settings(folder, folder.resolve("data")).environment(environment))) {
            server.client.accepted("in", '"' + SECRET + '"');
            assertThat(server.client.history("in").at("/0/message").asText()).isEqualTo("on");
            assertThat(server.recorder.drained().logs()).containsExactly("***");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "''", "5"})
    void aNameIsText(String name) {
        assertThat(Scripts.error("await require('vault').get(" + name + ")"))
                .startsWith("TypeError: vault.get: name must be");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "console.error(new Error(secret))",
                "console.log('x'.repeat(16 * 1024 - 8) + secret)",
                "throw new Error(secret)",
                "throw { secret }",
                "require('faulty').number(secret)",
                "Promise.reject(secret)",
                "return request.abort(secret)",
                "return request.abort('x'.repeat(992) + secret)"
            })
    void logsAndFailuresHideIt(String leak) {
        try (TestProject project = TestProject.ofFunction(
                "export default async (request) => { const secret = await require('vault').get('s');" + leak
                        + "; return request.ok(); }")) {
            project.secrets.put("s", SECRET);
            String receipt = project.publish("in", "0").toString();
            assertThat(receipt + project.recorder.drained().logs() + project.recorder.failures())
                    .contains("***")
                    .doesNotContain("s3cr");
        }
    }

    @Test
    void soDoesAFailureToLoad() {
        try (TestProject project = TestProject.of("functions: {}")) {
            project.secrets.put("s", SECRET);
            assertThatThrownBy(() -> project.deploy(
                            "functions: { f: { file: f.js, trigger: before-publish, channel: in } }",
                            "f.js",
                            "throw new Error(await require('vault').get('s')); export default () => {}"))
                    .hasMessageContaining("Error: ***");
        }
    }
}
