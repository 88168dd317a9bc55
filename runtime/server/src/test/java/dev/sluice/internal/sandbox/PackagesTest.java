package dev.sluice.internal.sandbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectFolder;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestProject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Packages of every kind, built by the real esbuild. */
class PackagesTest {
    @TempDir
    static Path folder;

    private static TestProject project;

    private static void install(String name, String settings, String... namesAndTexts) {
        Path home = folder.resolve("node_modules/" + name);
        Folders.write(home.resolve("package.json"), "{" + settings + "}");
        for (int i = 0; i < namesAndTexts.length; i += 2) {
            Folders.write(home.resolve(namesAndTexts[i]), namesAndTexts[i + 1]);
        }
    }

    @BeforeAll
    static void installPackages() throws IOException {
        String module = "\"type\": \"module\"";
        install("esm", module, "index.js", """
                export class Failure extends Error { static own = Failure; name = this.constructor.name; }
                export let count = 0;
                export const bump = () => ++count;
                export const later = () => import('./later.js');
                export function boom() {
                  throw new Failure('boom');
                }
                export const mode = await process.env.NODE_ENV;""", "later.js", "export default 'later';");
        install("@acme/plugin", module, "index.js", "export { Failure as Same } from 'esm';");
        install("common", "", "index.js", """
                module.exports = () => 'called';
                module.exports.uuid = require('uuid');
                try { require('kvstore'); } catch (e) { module.exports.optional = e.code; }
                module.exports.read = () =>
                  require('fs');
                module.exports.peer = () => require('peer/sub');
                module.exports.ignored = require('shy');
                module.exports.env = require('process').env;""");
        install("shy", "\"browser\": { \"fs\": false }", "index.js", "module.exports = typeof require('fs').open;");
        install("uuid", "", "index.js", "module.exports = 'the package';");
        install("common/node_modules/uuid", "", "index.js", "module.exports = 'its own';");
        install(
                "dual",
                "\"exports\": { \"import\": \"./i.mjs\", \"require\": \"./r.js\" }",
                "i.mjs",
                "export default 'imported';",
                "r.js",
                "module.exports = 'required';");
        install("wrapper", "\"main\": \"w.mjs\"", "w.mjs", "export * from './c.js';", "c.js", "exports.inner = 7;");
        install("files", module, "index.js", "\nimport { open } from 'node:fs/promises';\nexport default open;");
        install("bare", module, "index.js", "import net from 'net';\nexport default net;");
        install("eager", "", "index.js", "require('stream');");
        install("throws", module, "index.js", "export default 1; throw new Error('at load');");
        install("broken", "", "index.js", "\nlet = = 1;");
        Files.createSymbolicLink(
                folder.resolve("node_modules/@esbuild"), Folders.ROOT.resolve("node_modules/@esbuild"));
        Folders.project(
                folder, """
                vars: { NODE_ENV: staging }
                functions:
                  f: { file: f.js, trigger: before-publish, channel: in, limits: { cpu: 30s, timeout: 2m } }
                  g: { file: lib/g.js, trigger: before-publish, channel: other }
                """, "f.js", """
                import * as esm from 'esm';
                import { Same } from '@acme/plugin';
                import common, { optional } from 'common';
                import builtIn from 'uuid';
                import npm from 'npm:uuid';
                import dual from 'dual';
                import { inner } from 'wrapper';
                const lazily = { files: () => import('files'), bare: () => import('bare'), broken: () => import('broken'),
                  dual: () => require('dual'), eager: () => require('eager'), throws: () => require('throws'),
                  linked: () => require('files') };
                export default async (r) => {
                  try {
                    r.message = await eval(r.message);
                  } catch (error) {
                    r.message = error.message;
                    console.log(error.stack);
                  }
                  return r.ok();
                };""", "lib/g.js", "import { bump } from 'esm'; export default (r) => r.ok();");
        project = TestProject.of("functions: {}");
        // As a server gets it, with no folder to look in.
        Json version = Bundle.read(new ProjectFolder(folder), null).toJson();
        project.pipeline.deployments().deploy(Bundle.fromJson(version, null).manifest());
    }

    @AfterAll
    static void close() {
        project.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            [esm.bump(), esm.count].join()              | 1,1
            esm.mode + common.env.NODE_ENV              | stagingstaging
            esm.later().then((m) => m.default)          | later
            new esm.Failure().name                      | Failure
            String(Same === esm.Failure)                | true
            common() + ' ' + optional                   | called MODULE_NOT_FOUND
            [typeof builtIn.v4, npm, common.uuid].join()| function,the package,its own
            common.ignored                              | undefined
            dual + ' ' + lazily.dual()                  | imported required
            String(inner)                               | 7
            common.read()   | Cannot find module 'fs', imported by node_modules/common/index.js. It is one of Node's modules
            common.peer()   | Cannot find module 'peer/sub', imported by node_modules/common/index.js. If it is a package, name it in quotes and install it: npm install peer
            lazily.files()  | Cannot find module 'node:fs/promises', imported by node_modules/files/index.js. It is one of Node's
            lazily.bare()   | Cannot find module 'net', imported by node_modules/bare/index.js. It is one of Node's
            lazily.eager()  | Cannot find module 'stream', imported by node_modules/eager/index.js
            lazily.linked() | Cannot find module 'node:fs/promises'
            lazily.throws() | at load
            try { lazily.throws() } catch {} lazily.throws() | at load
            lazily.broken() | Cannot find module 'broken'. esbuild could not build it: Unexpected "=" (node_modules/broken/index.js:2)
            """)
    void resolvesAsNodeDoes(String expression, String expected) {
        assertThat(Scripts.tree(project.passed("\"" + expression + "\"")).textValue())
                .startsWith(expected);
        assertThat(project.recorder.logs()).noneMatch(line -> line.startsWith("unhandled rejection"));
    }

    @Test
    void stacksNameThePackagesOwnFiles() {
        project.passed("\"esm.boom()\"");
        assertThat(project.recorder.logs().toString()).contains("boom (node_modules/esm/index.js:6:9)");
    }

    @Test
    void aPackageIsTheSameSourceForEveryFunctionAndVersionUntilItChanges() {
        ProjectFolder files = new ProjectFolder(folder);
        List<FunctionSpec> functions = Manifest.read(files).functions();
        Map<String, String> few = functions.getLast().code().packages().files();
        assertThat(functions.getFirst().code().packages().files())
                .containsAllEntriesOf(few)
                .hasSizeGreaterThan(few.size());
        assertThat(functions.getLast().code().files()).containsOnlyKeys("lib/g.js");

        Folders.write(folder.resolve("lib/g.js"), "import { boom } from 'esm'; export default boom;");
        assertThat(Manifest.read(new ProjectFolder(folder))
                        .functions()
                        .getLast()
                        .code()
                        .packages()
                        .files())
                .isEqualTo(few);
        assertThat(files.havePackagesChanged()).isFalse();
        Folders.write(folder.resolve("node_modules/uuid/package.json"), "{\"version\": \"2.0.0\"}");
        assertThat(files.havePackagesChanged()).isTrue();
    }

    @Test
    void esbuildIsNeededOnlyOnceAPackageIsImported(@TempDir Path other) {
        Folders.write(other.resolve("node_modules/pubnub/index.js"), "");
        Folders.write(other.resolve("node_modules/left-pad/index.js"), "");
        Folders.write(other.resolve("pnpm-lock.yaml"), "");
        String manifest = "functions: { f: { file: f.js, trigger: before-publish, channel: in } }";
        Folders.project(other, manifest, "f.js", """
                // import pad from 'left-pad';
                /** @type {import('left-pad')} */
                export default (r) => require('pubnub');""");
        assertThat(Manifest.read(new ProjectFolder(other)).warnings()).isEmpty();

        Folders.write(other.resolve("f.js"), "import pad from 'left-pad'; export default pad;");
        assertThatThrownBy(() -> project.pipeline.deployments().deploy(Manifest.read(new ProjectFolder(other))))
                .hasMessageContaining("at f.js:1:17")
                .hasMessageContaining("Run: pnpm add --save-dev esbuild");
    }

    @Test
    void aDeploymentCannotBringPackagesToBuildOrAnEsbuild() {
        Map<String, String> files = Folders.files(
                "functions: { f: { file: f.js, trigger: before-publish, channel: in } }",
                "f.js",
                "import { z } from 'zod'; export default z;",
                "node_modules/zod/index.js",
                "export const z = 1;",
                "node_modules/.bin/esbuild",
                "#!/bin/sh");
        Bundle bundle = Bundle.fromJson(JsonOutput.object(out -> JsonOutput.writeMapField(out, "files", files)), null);
        assertThat(bundle.toJson().toString()).doesNotContain("node_modules");
        assertThatThrownBy(() -> project.pipeline.deployments().deploy(bundle.manifest()))
                .hasMessageContaining("Cannot find module 'zod'");
    }
}
