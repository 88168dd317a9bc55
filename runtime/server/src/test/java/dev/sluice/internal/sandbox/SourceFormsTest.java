package dev.sluice.internal.sandbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.testing.TestProject;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SourceFormsTest {
    private static final String BODY = "{ request.message = 'ran'; return request.ok(); }";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "export default (request) => BODY",
                "export default async request => BODY;",
                "export default(request)=>BODY",
                "export default function (request) BODY",
                "export default function(request)BODY\n(() => {})()",
                "export default async function(request)BODY function other(){}",
                "export default async function handle(request) BODY\nhandle.extra = 1;",
                "export\n  default\n  function (request) BODY",
                "export /* the */ default /* handler */ (request) => BODY",
                "const handler = (request) => BODY;\nexport default handler",
                "function handler(request) BODY\nexport { handler as default };",
                "export const other = 1;\nexport default (request) => BODY",
                "// export default 1\nconst s = 'export default 2', t = `\nexport default 3`, r = /export default/;\nexport default (request) => BODY",
                "function process(request) BODY",
                "async function run(r) { const request = r; BODY }\nconst helper = () => 1;",
                "const kv = require('kvstore');\nfunction helper(x) {}\n// function for (all)\nfunction main(request) BODY",
                "const handler = async (request) => BODY",
                "(request) => BODY",
                "// comment\nasync function (request) BODY",
                "module.exports = (request) => BODY",
                "exports.default = (request) => BODY",
                "#!/usr/bin/env sluice\nexport default (request) => BODY",
                "import kv from 'kvstore'; import { publish } from 'pubnub'; import * as c from 'console';\n"
                        + "if (!kv.get || !publish || !c.log) throw 1; export default (request) => BODY",
                "const found = await require('kvstore').get('x');\nexport default (request) => BODY",
                "export default async (request) => { (await import('kvstore')).get.call; BODY }",
                "export default (request) => { undeclared = 010; with ({}) {} BODY }",
                "const Promise = require('console'), console = 1, module = 2, JSON = 3, Error = 4; var process, Map;\n"
                        + "export default (request) => BODY",
                "if (typeof module !== 'undefined'  || process.versions.node) throw 1;\nexport default (request) => BODY",
                "export default (request) => Promise.resolve().then(() => require('kvstore').get('x')).then(() => BODY)",
                "if (__filename !== '/f.js' || __dirname !== '/') throw 1;\nexport default (request) => BODY",
                "import 'kvstore'; if (__filename !== '/f.js' || __dirname !== '/') throw 1; export default (request) => BODY",
                "const __dirname = 1; import one from 'data:text/javascript,export%20default%201'; export default (request) => BODY",
                "export default (request) => { request.message = eval(\"'ran'\"); return request; }"
            })
    void findsTheHandler(String source) {
        try (TestProject project = TestProject.ofFunction(source.replace("BODY", BODY))) {
            assertThat(project.passed("1")).isEqualTo("\"ran\"");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "import { double } from './lib/esm.js'; import common from './lib/common'; import { add } from './lib/common.js';"
                        + " import rates from './rates.json'; import typed from './rates.json' with { type: 'json' };"
                        + " import plain from './lib/plain.js'; if (common.add !== add || typed.vat !== 3) throw 1;",
                "const { double } = require('./lib/esm.js'), { add } = require('./lib/common'), rates = require('./rates.json'),"
                        + " plain = require('./lib/plain.js').default;"
            })
    void importsFilesOfTheProject(String imports) {
        try (TestProject project = TestProject.ofFunction(
                imports
                        + "export default (r) => { r.message = [double(2), add(1), rates.vat, plain()]; return r.ok(); }",
                "lib/esm.js",
                "import rates from '../rates.json'; export const double = (n) => n * (rates.vat - 1);",
                "lib/common.js",
                "exports.add = (n) => n + require('../rates.json').vat;",
                "lib/plain.js",
                "export default () => 'plain';",
                "rates.json",
                "{\"vat\": 3}")) {
            assertThat(project.passed("1")).isEqualTo("[4,4,3,\"plain\"]");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            export default (r) => {\\n  let x = ;\\n}           | f.js:2:11: Expected an operand but found ;
            export default (r) => { let x = ; }                 | f.js:1:33: Expected an operand but found ;
            import kv from 'kvstore';\\nlet a; let a;           | f.js:2:12:
            export default (r) => {\\n  return r.ok();\\n       | Expected } but found eof
            const a = 1;                                        | f.js has no handler
            function a() {} function b() {}                     | f.js has several top-level functions (a, b)
            export default 5                                    | must be a function, but it is number
            export const a = () => 1                            | must be a function, but it is undefined
            \\nnull.x;\\nexport default () => 1                 | f.js:2:1
            \\n  const _ = require('kvstor');                   | Cannot find module 'kvstor'. Did you mean 'kvstore'?
            \\nimport { a } from 'lodash'; export default a     | Cannot find module 'lodash'
            \\nimport { a } from 'lodash'; export default a     | at f.js:2:19
            import a from './gone.js'; export default a         | Cannot find module
            import a from './gone.json'; export default a       | Cannot find module
            import a from '../outside.js'; export default a     | Only files inside the project folder
            import a from '/etc/passwd'; export default a       | Only files inside the project folder
            import a from 'file:///etc/passwd'; export default a| Cannot find module
            import a from 'node:fs'; export default a           | Cannot find module 'node:fs'
            require('./sluice.yaml')                            | It must be a .js, .ts or .json file
            """)
    void saysWhyAFileDoesNotLoad(String source, String expected) {
        assertThatThrownBy(() -> TestProject.ofFunction(source.replace("\\n", "\n")))
                .isInstanceOf(ProjectException.class)
                .hasMessageContaining("function 'f' does not load")
                .hasMessageContaining(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            export default () => { throw new Error('x'); }                                       | f.js:1:30
            export default () => {\\n\\n    throw new Error('x');\\n}                            | f.js:3:11
            import kv from 'kvstore'; export default () => { throw new Error('x'); }             | f.js:1:56
            export default async () => {\\n  await 1;\\n  missing();\\n}                         | f.js:3:3
            export default async () => {\\n  await require('kvstore').get(5);\\n}                | f.js:2:28
            const boom = require('./lib/a.js'); export default () => boom();                     | lib/a.js:1:32
            import { boom } from './lib/b.js'; export default () => boom();                      | lib/c.js:2:9
            import './c.js'; import { boom } from './lib/b.js'; export default () => boom();     | lib/c.js:2:9
            """)
    void stacksPointIntoTheUsersFiles(String source, String place) {
        try (TestProject project = TestProject.ofFunction(
                source.replace("\\n", "\n"),
                "lib/a.js",
                "module.exports = () => { throw new Error('a'); };",
                "c.js",
                "export const sameNameAsInLib = 1;",
                "lib/b.js",
                "export { boom } from './c.js';",
                "lib/c.js",
                "export function boom() {\n  throw new Error('c');\n}")) {
            assertThat(project.publish("in", "1")).isInstanceOf(Refusal.class);
            String stack = project.recorder.failures().getFirst().stack();
            assertThat(stack.lines().findFirst().orElse("")).containsPattern("[ (]" + place + "\\)?$");
            assertThat(stack).doesNotContain("sluice");
        }
    }

    @Test
    void aSyntaxErrorShowsItsLine() {
        assertThatThrownBy(() -> TestProject.ofFunction("export default (r) => {\n  return r.ok(;\n}"))
                .hasMessageContaining("\n      return r.ok(;\n                  ^");
    }
}
