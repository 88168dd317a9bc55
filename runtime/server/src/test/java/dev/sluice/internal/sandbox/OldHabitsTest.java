package dev.sluice.internal.sandbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.TestProject;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What functions written for PubNub get away with. Each must leave 7 as the message. */
class OldHabitsTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "export default (request) => { for (i = 0; i < 7; i++); request.message = i; return request.ok(); }",
                "count = 6\nexport default request => { request.message = ++count; return request.ok() }",
                "export default (r) => { { function inner() { return 7; } } r.message = inner(); return r.ok(); }",
                "export default (r) => { var package = 3, interface = 4; r.message = package + interface; return r.ok(); }",
                "export default (r) => { 'text'.x = 1; Object.freeze({}).x = 1; r.message = '\\67' | 0; return r.ok(); }",
                "export default function (r) { (function () { this.n = 7; })(); r.message = n; return r.ok(); }",
                "export default (r) => { r.message = seven(); return r.ok(); }\nfunction seven() { return 1 }\nfunction seven() { return 7 }",
                "export default (r) => { r.message = later; return r.ok(); };\nconst later = 7; // no line break at the end",
                "export default (r) => { request = r; fetch = Response = 7; request.message = fetch; return request; }",
                "'use strict';\r\nexport default (r) => {\r\n r.message = (function () { return this; })() ?? 7; return r.ok();\r\n};",
                "export default (r) => { const early = r.ok(); return Promise.resolve().then(() => { r.message = 7; return early; }); }",
                "export default (r) => { r.message = 7; r.ok(); }",
                "export default (r) => { r.message = 7; return Promise.resolve(r.ok('ignored')).then(() => {}); }",
                "export default (r) => { const { ok } = r; r.message = 7; return ok(); }",
                "const Response = require('response');\nexport default (r) => { r.message = 7; return r.ok(); }",
                "function process(request) { function helper(request) {} request.message = 7; return request; }",
                "function done(request) { return request.ok(); }\nfunction process(request) { request.message = 7; return done(request); }",
                "var handler = function (request) { request.message = 7; return request.ok(); };\nexport default handler;",
                "export default handler;\nfunction handler(request) { request.message = 7; return request.ok(); }",
                "Object.defineProperty(exports, '__esModule', { value: true });\n"
                        + "exports.default = function (r) { r.message = 7; return r.ok(); };\nmodule.exports = exports['default'];"
            })
    void runs(String source) {
        try (TestProject project = TestProject.ofFunction(source)) {
            assertThat(project.passed("0")).isEqualTo("7");
        }
    }
}
