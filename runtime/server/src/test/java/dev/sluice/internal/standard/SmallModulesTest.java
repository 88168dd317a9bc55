package dev.sluice.internal.standard;

import static dev.sluice.testing.Scripts.error;
import static dev.sluice.testing.Scripts.eval;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.TestProject;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SmallModulesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            require('codec/auth').basic('Aladdin', 'open sesame')               | "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ=="
            require('codec/auth').basic('key', '')                              | "Basic a2V5Og=="
            (b => [b.btoa('é😀'), b.atob('w6nwn5iA'), b.encodeString('+')])(require('codec/base64')) | ["w6nwn5iA","é😀","_"]
            require('codec/query_string').parse('?a=1&__proto__[x]=2', { a: 0, b: 5 }) | {"a":"1","__proto__":{"x":"2"},"b":5}
            [1, '1.5', ' 2e3', '', 'x', NaN, null, [1]].map((v) => +require('utils').isNumeric(v)) | [1,1,1,0,0,0,0,0]
            [...new Set(Array.from({ length: 300 }, () => require('utils').randomInt(1, 4)))].sort() | [1,2,3]
            Math.round(require('advanced_math').getDistance(0, 0, '0', 90))     | 6218
            require('advanced_math').deg2rad(180) === Math.PI                   | true
            require('promise') === Promise                                      | true
            """)
    void gives(String expression, String expected) {
        assertThat(eval("return " + expression)).isEqualTo(expected);
    }

    @Test
    void timersFireInOrderAndCanBeCleared() {
        assertThat(eval("""
                const seen = [];
                clearTimeout(setTimeout(() => seen.push('cleared')));
                setTimeout((a) => seen.push(a), 0, 'first');
                queueMicrotask(() => seen.push('microtask'));
                await new Promise((done) => {
                  const id = setInterval(() => seen.push('tick') === 5 && done(clearInterval(id)), 2);
                });
                return seen;
                """)).isEqualTo("[\"microtask\",\"first\",\"tick\",\"tick\",\"tick\"]");
    }

    @Test
    void aTimerIsWorkOfItsInvocation() {
        try (TestProject project = TestProject.ofFunction("""
                export default (r) => {
                  clearTimeout(setTimeout(() => {}, 1e9));
                  setTimeout(() => { throw new Error('late'); }, 1);
                  return r.ok();
                }""")) {
            project.passed("1");
            assertThat(project.recorder.drained().logs())
                    .singleElement()
                    .asString()
                    .contains("late", "f.js:3");
        }
    }

    @Test
    void pendingTimersAreCapped() {
        assertThat(
                        error(
                                "const ids = []; try { for (;;) ids.push(setTimeout(() => {}, 1e9)); } finally { ids.forEach(clearTimeout); }"))
                .isEqualTo("RangeError: setTimeout: an invocation may have 1000 timers pending");
    }

    @Test
    void globalsCanBeShadowedAndReplaced() {
        assertThat(
                        eval(
                                "const URL = 1; function setTimeout() { return 2; } Buffer = 3; return [URL, setTimeout(), Buffer];"))
                .isEqualTo("[1,2,3]");
    }
}
