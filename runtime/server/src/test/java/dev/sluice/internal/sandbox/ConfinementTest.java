package dev.sluice.internal.sandbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestProject;
import org.junit.jupiter.api.Test;

class ConfinementTest {
    @Test
    void nothingOfTheHostIsInScope() {
        assertThat(Scripts.eval("""
                        return ['Java', 'java', 'javax', 'Packages', 'Polyglot', 'Graal', 'load', 'loadWithNewGlobal', 'print',
                          'printErr', 'read', 'readbuffer', 'readline', 'quit', 'exit',  '$ENV', '$EXEC', 'arguments',
                          'Atomics', 'SharedArrayBuffer', 'Worker', 'WebAssembly', 'host', 'context', 'engine']
                          .filter((name) => name in globalThis);
                        """)).isEqualTo("[]");
    }

    @Test
    void processHoldsNothingOfTheServers() {
        assertThat(
                        Scripts.eval(
                                "return [process.env, process.argv, process.cwd(), typeof process.exit, typeof process.binding];"))
                .isEqualTo("[{},[],\"/\",\"undefined\",\"undefined\"]");
    }

    @Test
    void everyValueFromAModuleIsTheScriptsOwn() {
        assertThat(Scripts.eval("""
                        const kv = require('kvstore');
                        await kv.set('k', { a: [1] });
                        const value = await kv.get('k');
                        const error = await kv.get(1).catch((e) => e);
                        return [kv.get instanceof Function, Object.getPrototypeOf(value) === Object.prototype,
                          Array.isArray(value.a), error instanceof TypeError, 'getClass' in error, await kv.get('none') === null];
                        """)).isEqualTo("[true,true,true,true,false,true]");
    }

    @Test
    void functionsDoNotShareGlobals() {
        try (TestProject project = TestProject.of(
                """
                functions:
                  a: { file: a.js, trigger: before-publish, channel: in }
                  b: { file: b.js, trigger: before-publish, channel: in }
                """,
                "a.js",
                "export default (r) => { globalThis.secret = Object.prototype.leak = 1; require('kvstore').x = 1; return r.ok(); }",
                "b.js",
                "export default (r) => { r.message = [typeof secret, typeof {}.leak, typeof require('kvstore').x]; return r.ok(); }")) {
            assertThat(project.passed("1")).isEqualTo("[\"undefined\",\"undefined\",\"undefined\"]");
        }
    }

    @Test
    void globalsOutliveAnInvocation() {
        try (TestProject project =
                TestProject.ofFunction("let n = 0; export default (r) => { r.message = ++n; return r.ok(); }")) {
            assertThat(project.passed("0")).isEqualTo("1");
            assertThat(project.passed("0")).isEqualTo("2");
        }
    }

    @Test
    void tamperingWithBuiltInsDoesNotReachTheVerdict() {
        try (TestProject project = TestProject.ofFunction("""
                JSON.stringify = JSON.parse = () => { throw 1; };
                Promise = undefined;
                export default async (r) => { await require('kvstore').get('k'); r.message.n++; return r.ok(); }
                """)) {
            assertThat(project.passed("{\"n\":1}")).isEqualTo("{\"n\":2}");
        }
    }
}
