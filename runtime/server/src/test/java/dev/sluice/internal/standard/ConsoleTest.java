package dev.sluice.internal.standard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestProject;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConsoleTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            console.log('a', 1, true, null, undefined, 2n, [1], { b: 'c' })  | a 1 true null undefined 2 [1] {"b":"c"}
            require('console').error('%s has %d%% %j', 'it', '5', { a: 1 }, 'x') | it has 5% {"a":1} x
            const o = {}, s = {}; o.m = new Map([[1, o]]); o.s = [s, s]; console.warn(o) | {"m":[[1,"[Circular]"]],"s":[{},{}]}
            console.info({ e: new TypeError('x') }, function f() {}, Symbol('s')) | {"e":{"name":"TypeError","message":"x"}} [Function f] Symbol(s)
            console.log({ get a() { throw 1; } })                            | [a value that cannot be shown]
            console.log(request)                                             | {"message":1,"channels":["in"],"verb":"publish","pubkey":"demo"
            console.error(new Error('x'))                                    | Error: x\\n    at f.js:1:95
            """)
    void makesOneLineOfItsArguments(String statements, String expected) {
        try (TestProject project = TestProject.ofFunction(Scripts.function(statements))) {
            project.passed("1");
            assertThat(project.recorder.logs())
                    .singleElement()
                    .asString()
                    .startsWith(expected.replace("\\n", "\n"))
                    .doesNotContain("sluice:");
        }
    }
}
