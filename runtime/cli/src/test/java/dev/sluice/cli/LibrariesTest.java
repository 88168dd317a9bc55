package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.cli.serve.CommandServer;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Scripts;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Popular libraries, imported straight from node_modules by a TypeScript function with the default limits. */
class LibrariesTest {
    private static final Path PROJECT = Folders.ROOT.resolve("runtime/cli/src/test/js/libraries");
    private static final String ORDER = """
            {"email":"zoe@example.com","placed":"2026-03-27T09:30:00Z","items":[{"kind":"tea","price":9.5,"count":2},\
            {"kind":"cup","price":4},{"kind":"tea","price":3.25}]}""";

    /** Only the types are removed for it. Node finds and loads the packages itself. */
    private static final String ON_NODE = """
            import { transformSync } from 'esbuild';
            import { readFileSync } from 'node:fs';
            import { spawnSync } from 'node:child_process';
            const { code } = transformSync(readFileSync('libraries.ts', 'utf8'), { loader: 'ts' });
            const input = `${code.replace('export default', 'const handler =')}
              const request = { message: ${process.argv[1]}, ok: () => console.log(JSON.stringify(request.message)) };
              await handler(request);`;
            spawnSync(process.execPath, ['--input-type=module'], { input, stdio: ['pipe', 'inherit', 'inherit'] });""";

    @Test
    void giveNodesAnswersUnderRunAndOnAServerThatHasNoPackages(@TempDir Path root) throws IOException {
        ProcessBuilder node = new ProcessBuilder("node", "--input-type=module", "--eval", ON_NODE, ORDER)
                .directory(PROJECT.toFile())
                .redirectError(ProcessBuilder.Redirect.INHERIT);
        node.environment().putAll(Map.of("TZ", "UTC", "WEBHOOK_SECRET", "whsec_example"));
        String expected = new String(node.start().getInputStream().readAllBytes(), UTF_8);
        assertThat(Scripts.tree(expected)).hasSize(8);

        Cli run = Cli.run(ORDER, "run", PROJECT.resolve("libraries.ts"));
        assertThat(run.err()).isEmpty();
        assertThat(run.out()).isEqualTo(expected);

        Path empty = Folders.project(root.resolve("server"), "functions: {}");
        try (CommandServer server = new CommandServer(empty, root.resolve("data"))) {
            assertThat(server.cli("", "deploy", PROJECT))
                    .isEqualTo(new Cli(0, "Deployed version 2 (1 function)\n", ""));
            server.client.accepted("in", ORDER);
            assertThat(server.client.history("in").findValue("message")).isEqualTo(Scripts.tree(expected));
        }
    }
}
