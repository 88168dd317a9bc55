package dev.sluice.internal.standard;

import static dev.sluice.testing.Scripts.error;
import static dev.sluice.testing.Scripts.eval;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.pipeline.Refusal;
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
            kv.update('k', 1)          | TypeError: kvstore.update: change must be a function
            kv.update(1, () => 1)      | kvstore.update: key must be a string
            kv.update('k', () => {})   | change must return the new value
            kv.update('k', () => NaN)  | change returned NaN
            kv.update('k', async () => 1) | change must not be async
            kv.setIfAbsent('k', null)  | value must be something other than null
            kv.list({ limit: 0 })      | limit must be a number, 1 or more
            kv.incrCounter('k', NaN)   | step must be a finite number, but it is NaN
            kv.incrCounter('k', 1e308).then(() => kv.incrCounter('k', 1e308)) | RangeError: kvstore.incrCounter: the counter would overflow
            """)
    void wrongArgumentsReject(String call, String expected) {
        assertThat(error(KV + "let promise; try { promise = " + call + "; } catch { return; } await promise;"))
                .contains(expected);
    }

    @Test
    void anUpdateGivesWhatItStoredAndOneThatThrowsHoldsNoOtherUp() {
        assertThat(eval(KV + """
                const all = await Promise.allSettled([
                  kv.update('k', (old) => [old]),
                  kv.update('k', () => { throw new Error('no'); }),
                  kv.update('k', (old) => [...old, 1]),
                ]);
                const results = [...all.map((each) => each.value ?? each.reason.message), await kv.get('k')];
                return [...results, await kv.update('k', () => null), await kv.getKeys()];
                """)).isEqualTo("[[null],\"no\",[null,1],[null,1],null,[]]");
    }

    @Test
    void anUpdateThatMeetsAPlainWriteTriesAgain() {
        assertThat(eval(KV + """
                const seen = [];
                await kv.update('k', (old) => { if (seen.push(old) === 1) kv.set('k', 10); return old + 1; });
                return [seen, await kv.get('k')];
                """)).isEqualTo("[[null,10],11]");
    }

    @Test
    void oneInvocationMayMakeAThousandUpdatesAtOnce() {
        assertThat(eval(KV + """
                const sums = await Promise.all(Array.from({ length: 1000 }, () => kv.update('k', (n) => n + 1)));
                return [new Set(sums).size, sums.at(-1)];
                """)).isEqualTo("[1000,1000]");
    }

    @Test
    void anInvocationThatIsStoppedGivesUpItsTurn() {
        try (TestProject project = TestProject.of(
                "functions: { f: { file: f.js, trigger: before-publish, channel: in, limits: { cpu: 30s, kvCalls: 1 } } }",
                "f.js",
                Scripts.function(KV
                        + "return kv.update('k', (n) => { if (input) kv.get('over the budget'); return n + 1; });"))) {
            assertThat(project.publish("in", "true")).isInstanceOf(Refusal.class);

            assertThat(project.passed("false")).isEqualTo("1");
        }
    }

    @Test
    void listsByPrefixAndSetsIfAbsent() {
        assertThat(eval(KV + """
                const stored = [];
                for (const key of ['a', 'b/2', 'b/1', 'b/1', 'c']) stored.push(await kv.setIfAbsent(key, stored.length));
                const first = await kv.list({ prefix: 'b/', limit: 1 });
                return [stored, first, await kv.list({ prefix: 'b/', after: first.next }), (await kv.list()).entries.length];
                """))
                .isEqualTo(
                        "[[true,true,true,false,true],{'entries':[{'key':'b/1','value':2}],'next':'b/1'},{'entries':[{'key':'b/2','value':1}],'next':null},4]"
                                .replace('\'', '"'));
    }

    @Test
    void aCountersTimeCountsFromItsCreation() {
        try (TestProject project = TestProject.ofFunction(
                Scripts.function(
                        KV
                                + "if (input) await kv.removeCounter('kept'); return [await kv.incrCounter('n', 1, 2), await kv.incrCounter('kept')];"))) {
            project.passed("false");
            project.clock.advance(Duration.ofMinutes(1));
            assertThat(project.passed("false")).isEqualTo("[2,2]");
            project.clock.advance(Duration.ofMinutes(1));
            assertThat(project.passed("false")).isEqualTo("[1,3]");
            assertThat(project.passed("true")).isEqualTo("[2,1]");
        }
    }
}
