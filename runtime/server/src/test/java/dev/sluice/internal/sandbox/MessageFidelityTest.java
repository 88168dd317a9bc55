package dev.sluice.internal.sandbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestProject;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MessageFidelityTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "{ \"a\" : 1.0, \"b\": 1E2, \"c\": -0, \"d\": 1e999 }",
                "{\"s\":\"\\u00e9\\u003a\\/\", \"lone\":\"\\ud800\"}",
                "{\"b\":1,\"2\":2,\"1\":{\"z\":0,\"0\":0}}",
                "{\"a\":1,\"b\":2,\"a\":3}",
                "[12345678901234567890123, 0.1234567890123456789012]",
                "{\"__proto__\": {\"x\": 1}}",
                "\"text\"\n",
                "null"
            })
    void aMessageThatWasOnlyReadKeepsItsBytes(String message) {
        assertThat(Scripts.eval("JSON.stringify(input); return input;", message))
                .isEqualTo(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            input.x = 1; return input          | {"id":1234567890123456789}                 | {"id":1234567890123456789,"x":1}
            return { ...input, x: 1 }          | {"a":9007199254740993,"b":9007199254740992}| {"a":9007199254740993,"b":9007199254740992,"x":1}
            return { moved: input.id }         | {"id":-1234567890123456789}                | {"moved":-1234567890123456789}
            return input.slice(1)              | [{"id":1234567890123456789},{"id":1234567890123456788}] | [{"id":1234567890123456788}]
            return [input]                     | 1234567890123456789                        | [1234567890123456789]
            input.id = 5; return input         | {"id":1234567890123456789}                 | {"id":5}
            return [typeof input.id, input.s]  | {"id":1234567890123456789,"s":"1234567890123456789"} | ["number","1234567890123456789"]
            input.x = {}.y; input.z = 1; return input | {"__proto__":{"y":1}}               | {"__proto__":{"y":1},"z":1}
            return { b: input.b, a: input.a }  | {"a":1,"b":2}                              | {"b":2,"a":1}
            delete input.a; return input       | { "a":1, "b":2 }                           | {"b":2}
            input.a = '1'; return input        | { "a":1 }                                  | {"a":"1"}
            const kv = require('kvstore'); await kv.set('k', input); return [await kv.get('k')] | {"id":1234567890123456789} | [{"id":1234567890123456789}]
            """)
    void aChangeIsKeptAndLargeIntegersSurviveIt(String statements, String message, String expected) {
        assertThat(Scripts.eval(statements, message)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            r.message = undefined                                         | no JSON value
            delete r.message                                              | no JSON value
            r.message = {}; r.message.self = r.message                    | circular
            r.message = 'x'.repeat(1 << 20)                               | larger than 1 MiB
            for (let i = 0; i < 300; i++) r.message = [r.message]         | deeper than 256
            """)
    void aMessageThatCannotBeSentIsAFailure(String statements, String expected) {
        try (TestProject project =
                TestProject.ofFunction("export default (r) => { " + statements + "; return r.ok(); }")) {
            project.publish("in", "1");
            assertThat(project.recorder.failures().getFirst().message()).contains(expected);
            assertThat(project.messages()).isEmpty();
        }
    }
}
