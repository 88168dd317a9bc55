package dev.sluice.internal.standard;

import static dev.sluice.testing.Scripts.error;
import static dev.sluice.testing.Scripts.eval;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestProject;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KvstoreTest {
    private static final String KV = "const kv = require('kvstore');";

    @Test
    void valuesAndItems() {
        assertThat(eval(KV + """
                        const results = [await kv.set('v', { a: [1, 'é'] }), await kv.get('v'), await kv.getItem('v')];
                        await kv.setItem('i', 'text');
                        results.push(await kv.getItem('i'), await kv.get('i'), await kv.removeItem('v'), await kv.get('v'));
                        await kv.set('i', null);
                        return [...results, await kv.getItem('i'), await kv.getKeys()];
                        """))
                .isEqualTo(
                        "[null,{\"a\":[1,\"é\"]},\"{\\\"a\\\":[1,\\\"é\\\"]}\",\"text\",\"text\",null,null,null,[]]");
    }

    @Test
    void countersLiveApartAndApplyInCallOrder() {
        assertThat(eval(KV + """
                        await kv.set('n', 'a value');
                        kv.incrCounter('n');
                        kv.incrCounter('n', '2');
                        return [await kv.getCounter('n'), await kv.incrCounter('n', -0.5), await kv.getCounter('other'),
                          await kv.get('n'), await kv.getCounterKeys()];
                        """)).isEqualTo("[3,2.5,0,\"a value\",[\"n\"]]");
    }

    @Test
    void keysComeInPages() {
        assertThat(eval(KV + """
                        for (let i = 100; i < 300; i++) kv.set('k' + i, i);
                        const first = await kv.getKeys();
                        const second = await kv.getKeys(first.next);
                        return [first.length, first.keys.length, first.next, second[0], second.length, second.next];
                        """)).isEqualTo("[100,100,\"k199\",\"k200\",100,null]");
    }

    @ParameterizedTest
    @CsvSource({"5, 5", "undefined, 1440", "NaN, 1440", "0, 1", "-3, 1", "1e9, 525600"})
    void timeToLiveIsInMinutesAndClamped(String ttl, int minutes) {
        try (TestProject project = TestProject.ofFunction(
                Scripts.function(KV + "if (input) await kv.set('k', 'here', " + ttl + "); return kv.get('k');"))) {
            project.passed("true");
            project.clock.advance(Duration.ofMinutes(minutes).minusMillis(1));
            assertThat(project.passed("false")).isEqualTo("\"here\"");
            project.clock.advance(Duration.ofMillis(1));
            assertThat(project.passed("false")).isEqualTo("null");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            kv.get(5)                  | TypeError: kvstore.get: key must be a string, but it is 5
            kv.get()                   | TypeError: kvstore.get: key must be a string, but it is undefined
            kv.get('k'.repeat(1001))   | key must be 1 to 1000 characters long
            kv.get('\\ud800')          | key must be well-formed text
            kv.set('k')                | TypeError: kvstore.set: value must be a JSON value, but it is undefined
            kv.set('k', 1n)            | TypeError: kvstore.set: value must be a JSON value:
            kv.set('k', 1, {})         | ttl must be a number, but it is an object
            kv.setItem('k', {})        | kvstore.setItem: value must be a string
            kv.incrCounter('k', NaN)   | step must be a finite number, but it is NaN
            kv.incrCounter('k', 1e308).then(() => kv.incrCounter('k', 1e308)) | RangeError: kvstore.incrCounter: the counter would overflow
            """)
    void wrongArgumentsReject(String call, String expected) {
        assertThat(error(KV + "let promise; try { promise = " + call + "; } catch { return; } await promise;"))
                .contains(expected);
    }
}
