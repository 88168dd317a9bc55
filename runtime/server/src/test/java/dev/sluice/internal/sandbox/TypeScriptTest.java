package dev.sluice.internal.sandbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.testing.TestProject;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TypeScriptTest {
    private static final String MANIFEST =
            "functions: { f: { file: f.ts, trigger: before-publish, channel: in, limits: { cpu: 30s, timeout: 2m } } }";

    private static TestProject project(String source, String... namesAndTexts) {
        return TestProject.of(
                MANIFEST,
                Stream.concat(Stream.of("f.ts", source), Stream.of(namesAndTexts))
                        .toArray(String[]::new));
    }

    private static String stackOf(TestProject project) {
        assertThat(project.publish("in", "1")).isInstanceOf(Refusal.class);
        return project.recorder.failures().getFirst().stack();
    }

    @Test
    void runsWhatIsMoreThanAnnotations() {
        try (TestProject project = project(
                """
                #!/usr/bin/env sluice
                import type { Absent } from 'not-installed';
                import { type Also, Unused } from './no-such-file';
                import { double } from './lib/double.js';
                import { half } from './lib';
                import old from './old.cts';
                import plain from './plain';
                import rates from './rates.json' with { type: 'json' };
                enum Size { Small = 1, Large }
                const enum Flag { On = 'on' }
                namespace Tax { export const rate: number = rates.vat; }
                const twice = (method: any, _: ClassMethodDecoratorContext) =>
                  function (this: unknown) { return 2 * method.call(this); };
                abstract class Base { declare absent: string; }
                class Box<T> extends Base {
                  constructor(private readonly content: T) { super(); }
                  @twice size() { return <number>this.content; }
                }
                const closed: string[] = [];
                function use() { using it = { [Symbol.dispose ?? Symbol.for('Symbol.dispose')]: () => closed.push('closed') }; }
                export default (request: Absent & Also & Unused) => {
                  use();
                  const strict = (function (this: unknown) { return this === undefined; })();
                  request.message = [Size.Large, Size[1], Flag.On, Tax.rate, new Box(4).size(), double(2), half(2)!, old(), plain,
                    Object.keys(new Box(1)), closed, strict] satisfies unknown[];
                  return request.ok();
                };""",
                "lib/double.ts",
                "export const double = (n: number): number => 2 * n;",
                "lib/double.js",
                "export const double = () => 'what tsc left behind';",
                "lib/index.ts",
                "export const half = (n: number) => n / 2;",
                "old.cts",
                "import kv = require('kvstore');\nexport = (): string => typeof kv.get + __filename;",
                "plain.js",
                "import { half } from './lib/index.ts'; export default half(10);",
                "rates.json",
                "{\"vat\": 3}")) {
            assertThat(project.passed("1"))
                    .isEqualTo("[2,\"Small\",\"on\",3,8,4,1,\"function/old.cts\",5,[\"content\"],[\"closed\"],true]");
        }
    }

    @Test
    void takesTheKindOfDecoratorsFromTsconfig() {
        try (TestProject project = project(
                """
                const seen: string[] = [];
                class A { @((_: object, name: string) => { seen.push(name); }) method() {} }
                export default (r: any) => { r.message = seen; return r.ok(); };""", "tsconfig.json", "{ \"compilerOptions\": {\n // why\n \"experimentalDecorators\": true } }")) {
            assertThat(project.passed("1")).isEqualTo("[\"method\"]");
        }
    }

    @Test
    void movingCodeToItsLinesChangesNoTextAndNoMeaning() {
        try (TestProject project = project("""
                type Gone = {
                  a: 1;
                };
                const face = '😀😀😀😀', text = `a: (${
                  face.length
                }, {
                    indented ${[1,
                      2].map((n: number) => `<${n}
                >`)};
                `;
                const joined = 'one \\
                  two';
                function early(): number {
                  return (
                    // on a line of its own
                    1
                  );
                }
                let n = 1
                n
                ++
                n
                export default (r: any) => {
                  const line = () => Number(/:(\\d+):/.exec(new Error().stack!.split('\\n')[2])![1]);
                  r.message = [text, joined, early(), n,
                    line(),

                    [0]
                      .map(() =>
                        line())];
                  return r.ok();
                };""".replace("\n", "\r\n"))) {
            assertThat(project.passed("1"))
                    .isEqualTo("[\"a: (8, {\\n    indented <1\\n>,<2\\n>;\\n\",\"one   two\",1,2,26,[30]]");
        }
    }

    @Test
    void stacksNameTheLinesAndColumnsAsWritten() {
        try (TestProject project = project("""
                import { check } from './lib/check';
                interface Order {
                  id: string;
                }
                export default async (r: { message: Order }): Promise<void> => {
                  await 1;
                  const id: string = r.message.id; console.log(new Error('seen').stack); check(id as string);
                };""", "lib/check.ts", """
                enum Kind {
                  A,
                }
                export function check<T>(id: T): void { const kind: Kind = Kind.A; throw new RangeError('no'); }""")) {
            assertThat(stackOf(project)).containsPattern("at check \\(lib/check.ts:4:74\\)\n.*[ (]f.ts:7:74");
            assertThat(project.recorder.logs().toString()).containsPattern("[ (]f.ts:7:48");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            type A = 1;\\n\\tlet b: = 3;                          | f.ts:2:9: Unexpected token
            type A = 1;\\nlet a: A = 1; let a: A = 2;            | f.ts:2:19:
            type A = 1;\\nlet a: A = 1; let a: A = 2;            | let a: A = 1; let a: A = 2;
            type A = {\\n};\\nimport { a } from 'gone'; a();      | at f.ts:3:19
            export default (r: any) => {                         | f.ts:1:
            export type A = 1;                                   | f.ts has no handler
            """)
    void saysWhyAFileDoesNotLoad(String source, String expected) {
        assertThatThrownBy(() -> project(source.replace("\\n", "\n").replace("\\t", "\t")))
                .isInstanceOf(ProjectException.class)
                .hasMessageContaining(expected);
    }

    @Test
    void deepNestingDoesNotEndTheProcess() {
        assertThatThrownBy(() -> project("x = " + "(".repeat(10_000))).hasMessageContaining("f.ts:1:");
    }
}
