package dev.sluice.internal.graal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.Engine;
import org.graalvm.polyglot.Source;
import org.graalvm.polyglot.Value;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EngineJsonTest {
    private final Engine engine = Engine.newBuilder("js")
            .option("engine.WarnInterpreterOnly", "false")
            .build();
    private final Context context = Context.newBuilder("js").engine(engine).build();
    private Value parse;
    private Value stringify;

    @BeforeEach
    void enter() {
        context.initialize("js");
        context.enter();
        Value functions = context.asValue(new EngineJson().newFunctions());
        parse = functions.getArrayElement(0);
        stringify = functions.getArrayElement(1);
    }

    @AfterEach
    void close() {
        context.leave();
        context.close();
        engine.close();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 20_260_101})
    void itAgreesWithTheEngineOnRandomTexts(int seed) throws IOException {
        Value compare = context.eval(Source.newBuilder("js", getClass().getResource("random-json.js"))
                .build());

        assertThat(compare.execute(parse, stringify, seed, 1500).asString()).isEmpty();
    }

    @Test
    void objectsUsedAsMapsAreReadWhole() {
        Value differences = context.eval("js", """
                (parse) => [10, 200, 5000, 200, 10].flatMap(size => ['', 'k'].flatMap(prefix => [1, 2, 3].filter(() => {
                  const text = JSON.stringify(Object.fromEntries(Array.from({ length: size }, (_, i) => [prefix + i, i])));
                  return JSON.stringify(parse(text)) !== text;
                }))).length""");

        assertThat(differences.execute(parse).asInt()).isZero();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "({ get a() { throw 1; } })",
                "({ toJSON: () => 1 })",
                "Object.defineProperty({}, 'toJSON', { value: () => 1 })",
                "Object.assign([], { toJSON: () => 1 })",
                "Object.setPrototypeOf({}, { toJSON: () => 1 })",
                "Object.setPrototypeOf([], { toJSON: () => 1 })",
                "Object.prototype.toJSON = () => 1; ({})",
                "Array.prototype.toJSON = () => 1; []",
                "Object.setPrototypeOf(Array.prototype, { toJSON: () => 1 }); []",
                "Object.defineProperty([1], 0, { get() { throw 1; } })",
                "Array.prototype[0] = 1; [,]",
                "new Proxy({}, {})",
                "[new Date(0)]",
                "[new Number(1)]",
                "[1n]",
                "['\\ud800']",
                "({ '\\ud800': 1 })",
                "const a = []; a.push(a); a",
                "let a = [1]; for (let i = 0; i < 60; i++) a = [a, a]; a"
            })
    void itLeavesToTheEngineWhatIsNotPlainData(String source) {
        assertThat(stringify.execute(context.eval("js", "[{}, [1]]")).asString())
                .isEqualTo("[{},[1]]");

        assertThat(stringify.execute(context.eval("js", source)).isNull()).isTrue();
    }

    @Test
    void scriptsStillGetEverythingElseThatJsonDoes() {
        assertThat(dev.sluice.testing.Scripts.eval("""
                let error;
                try { JSON.parse('{"a":1,}'); } catch (e) { error = e.name; }
                return [error, JSON.parse(12), JSON.parse('[1]', (k, v) => k ? v + 1 : v), JSON.stringify([1], null, 1),
                  JSON.stringify({ a: 1, b: 2 }, ['b']), JSON.stringify([new Date(0), undefined]), typeof JSON.stringify(),
                  Object.keys(JSON), JSON.parse.name, JSON.stringify.length];""", "0")).isEqualTo("""
                ["SyntaxError",12,[2],"[\\n 1\\n]","{\\"b\\":2}","[\\"1970-01-01T00:00:00.000Z\\",null]","undefined",[],"parse",3]""");
    }
}
