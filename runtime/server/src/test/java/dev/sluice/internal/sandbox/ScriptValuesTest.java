package dev.sluice.internal.sandbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Scripts;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A module sees what JavaScript itself sees, however the engine happens to store it. */
class ScriptValuesTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "({ b: 1, 2: 1.5, a: 'x' + 'y'.repeat(40), 1: null, u: undefined, t: true, big: 2 ** 40, n: 1n, f() {} })",
                "JSON.parse('{\"__proto__\": 1, \"constructor\": [1.5, \"é😀\"]}')",
                "Object.fromEntries(Array.from({ length: 100 }, (_, i) => ['k' + i, i]))",
                "Object.fromEntries(Array.from({ length: 3000 }, (_, i) => [i * 7, i]))",
                "({ get a() { return 1; }, [Symbol()]: 2, b: 3 })",
                "Object.defineProperty({ a: 1 }, 'hidden', { value: 2 })",
                "Object.assign(Object.create({ inherited: 1 }), { own: 2 })",
                "Object.assign(Object.create(null), { a: 1 })",
                "(() => { const o = { a: 1, b: 2, c: 3 }; delete o.b; o.a = 'changed'; o.b = 0.5; return Object.freeze(o); })()",
                "new (class { #secret = 1; field = 2; })()",
                "new Proxy({ a: 1 }, { get: () => 'proxied' })",
                "Object.assign(new Error('x'), { code: 1 })",
                "[1, 2, 3]",
                "[1.5, , 'hole', 2 ** 40]",
                "new Array(3)",
                "Object.defineProperty([1, 2], 0, { get: () => 'getter' })",
                "new Proxy([1, 2], {})",
                "/(a)(x)?/.exec('a')",
                "[...'abc'].map((c, i) => ({ c, i })).slice(1)"
            })
    void childrenAreTheSameValuesInTheSameOrder(String expression) {
        assertThat(Scripts.eval("const value = " + expression + """
                        ;
                        const { query } = require('jsonpath').rfc9535;
                        const expected = Array.isArray(value) ? Array.from(value) : Object.values(value);
                        const same = (found) => found.length === expected.length && found.every((each, i) => Object.is(each, expected[i]));
                        const byName = Array.isArray(value) ? expected : Object.keys(value).slice(0, 200).map((key) => query(value, `$['${key}']`)[0]);
                        const all = query(value, '$.*');
                        const results = [same(all), byName.every((each, i) => Object.is(each, expected[i])), query(value, '$.inherited').length];
                        all.push('a result is an ordinary array');
                        return [...results, all.length - expected.length, query('text', '$')[0] + '!'];
                        """)).isEqualTo("[true,true,0,1,\"text!\"]");
    }
}
