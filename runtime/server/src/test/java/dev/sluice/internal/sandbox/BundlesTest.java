package dev.sluice.internal.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Folders;
import dev.sluice.testing.TestProject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the real esbuild makes of a TypeScript function that uses a package, JSON, and modules in every style. */
class BundlesTest {
    private static final Path ESBUILD = Folders.ROOT.resolve("node_modules/.bin/esbuild");

    @TempDir
    static Path sources;

    @BeforeAll
    static void writeSources() {
        assertThat(ESBUILD).as("run npm ci first").exists();
        Folders.write(sources.resolve("rates.json"), "{\"vat\": 3}");
        Folders.write(sources.resolve("node_modules/umd/index.js"), """
                (function (root, make) {
                  if (typeof module === 'object' && module.exports) module.exports = make(); else root.umd = make();
                })(this, () => ({ double: (n) => 2 * n, store: require('kvstore') }));""");
        Folders.write(sources.resolve("main.ts"), """
                import kvstore, { incrCounter } from 'kvstore';
                import * as vault from 'vault';
                import umd from 'umd';
                import rates from './rates.json';
                class Tally { #n: number = rates.vat; get n() { return this.#n; } }
                export const unused = 'export default 1';
                export default async (request: any) => {
                  const { fetch } = await import('xhr');
                  if (request.message < 0) throw new Error('negative');
                  request.message = [
                    umd.double(request.message), new Tally().n, await incrCounter('c'), await vault.get('none'),
                    umd.store.get === kvstore.get, typeof fetch, typeof require('pubnub').publish,
                  ];
                  return request.ok();
                };""");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--format=esm",
                "--format=esm --minify",
                "--format=esm --minify --keep-names --target=es2016",
                "--format=esm --platform=node --sourcemap=inline",
                "--format=cjs",
                "--format=cjs --minify --sourcemap=inline",
                "--format=cjs --minify --keep-names --target=es2016",
                "--format=cjs --platform=node --sourcemap=inline"
            })
    void aBundleRuns(String flags) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(ESBUILD.toString(), "main.ts", "--bundle", "--log-level=error"));
        command.addAll(List.of(flags.split(" ")));
        List.of("kvstore", "vault", "xhr", "pubnub").forEach(module -> command.add("--external:" + module));
        Process esbuild = new ProcessBuilder(command)
                .directory(sources.toFile())
                .redirectErrorStream(true)
                .start();
        String bundle = new String(esbuild.getInputStream().readAllBytes(), UTF_8);
        assertThat(esbuild.waitFor()).as(bundle).isZero();
        try (TestProject project = TestProject.ofFunction(bundle)) {
            assertThat(project.passed("21")).isEqualTo("[42,3,1,null,true,\"function\",\"function\"]");
            if (flags.contains("sourcemap")) {
                project.publish("in", "-1");
                assertThat(project.recorder.failures().getFirst().stack()).containsPattern("[ (]main.ts:9:34");
            }
        }
    }

    @Test
    void aMapBesideTheFileIsUsedAndOneThatIsDamagedOnlyWarns() {
        String bundle = "export default () => { throw new Error('x'); };\n//# sourceMappingURL=maps/f.js.map\n";
        String map = "{\"sources\": [\"../src/a.ts\"], \"mappings\": \"AAIE\"}";
        try (TestProject project = TestProject.ofFunction(bundle, "maps/f.js.map", map)) {
            project.publish("in", "1");
            assertThat(project.recorder.failures().getFirst().stack()).contains("(src/a.ts:5:3)");
        }
        String manifest = "functions: { f: { file: f.js, trigger: before-publish, channel: in } }";
        assertThat(Folders.manifest(manifest, "f.js", bundle, "maps/f.js.map", "{}")
                        .warnings())
                .containsExactly("f.js: its source map is not used: it has no 'sources' or no 'mappings'");
    }
}
