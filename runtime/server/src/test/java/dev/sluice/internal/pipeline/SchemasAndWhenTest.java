package dev.sluice.internal.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.internal.schema.Fault;
import dev.sluice.testing.Folders;
import dev.sluice.testing.TestProject;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchemasAndWhenTest {
    private static final String PASS = "export default (r) => r.ok()";

    @Test
    void whenIsDecidedOnTheMessageAsItStandsAndEntersNoSandbox() {
        try (TestProject project = TestProject.of(
                """
                functions:
                  double: { file: double.js, trigger: before-publish, channel: c, when: "@.n" }
                  big: { file: f.js, trigger: before-publish, channel: c, when: "@.n > 100" }
                  after: { file: f.js, trigger: after-publish, channel: c, when: "@.n == 4 || @ == 'text'" }
                """, "f.js", PASS, "double.js", "export default (r) => { r.message.n *= 2; return r.ok(); }")) {
            for (String message : new String[] {"{ }", "[1]", "{\"n\":60}", "{\"n\":2}", "\"text\""}) {
                project.publish("c", message);
            }
            assertThat(project.recorder.drained().ran()).containsExactly("double", "big", "double", "after", "after");
            assertThat(project.messages()).hasSize(5).startsWith("c { }");
        }
    }

    @Test
    void aMessageCannotGetPastAFunctionByExhaustingItsWhen() {
        try (TestProject project = TestProject.of(
                "functions: { f: { file: f.js, trigger: before-publish, channel: c, when: '$[?$[?@ == 1]]' } }",
                "f.js",
                "export default (r) => r.abort()")) {
            assertThat(project.publish("c", "[0]")).isInstanceOf(Receipt.Accepted.class);
            assertThat(project.publish("c", "[" + "0,".repeat(20_000) + "0]")).isInstanceOf(Refusal.class);
        }
    }

    @Test
    void everyMatchingSchemaAppliesBeforeAnyFunctionAndAfterAReroute() {
        try (TestProject project = TestProject.of(
                """
                functions:
                  f: { file: f.js, trigger: before-publish, channel: o.* }
                  route: { file: route.js, trigger: before-publish, channel: in }
                channels:
                  o.*: { schema: schemas/order.json }
                  o.eu: { schema: { required: [vat/id] } }
                """,
                "f.js",
                PASS,
                "route.js",
                "export default (r) => { r.channels[0] = 'o.us'; return r.ok(); }",
                "schemas/order.json",
                "{\"$id\":\"https://example.com/s/order.json\",\"properties\":{\"items\":{\"items\":{\"$ref\":\"item.yaml\"}},\"to\":{\"format\":\"email\"}}}",
                "schemas/item.yaml",
                "{ properties: { n: { $ref: '#/$defs/n' } }, $defs: { n: { type: integer } } }")) {
            Refusal refusal =
                    (Refusal) project.publish("o.eu", "{\"items\":[{\"n\":1.0},{\"n\":\"2\"}],\"to\":\"nobody\"}");
            assertThat(refusal.reason()).isEqualTo(Refusal.Reason.SCHEMA);
            assertThat(refusal.faults())
                    .extracting(Fault::pointer)
                    .containsExactlyInAnyOrder("/vat~1id", "/items/1/n", "/to");
            assertThat(refusal.message()).contains("/items/1/n: string found, integer expected");
            assertThat(project.recorder.ran()).isEmpty();
            assertThat(((Refusal) project.publish("in", "{\"items\":[{\"n\":0.5}]}")).message())
                    .contains("'o.us'");
            assertThat(project.publish("in", "{\"items\":[{\"n\":1}]}")).isInstanceOf(Receipt.Accepted.class);
        }
    }

    @Test
    void noMessageHangsTheValidator() {
        try (TestProject project = TestProject.of(
                "channels: { c: { schema: { pattern: '^(a+)+$', multipleOf: 0.1 } }, d: { schema: { pattern: '^(a+)+\\1$' } } }")) {
            String evil = '"' + "a".repeat(5000) + "!\"";
            assertThat(project.publish("c", evil)).isInstanceOf(Refusal.class);
            assertThat(project.publish("d", evil)).isInstanceOf(Refusal.class);
            assertThat(project.publish("c", "1e999999999")).isInstanceOf(Refusal.class);
            assertThat(project.publish("c", "\"aaa\"")).isInstanceOf(Receipt.Accepted.class);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"type":"strnig"}                           | s.json is not a valid schema: /type:
            {"type":"string",}                          | s.json:1:17: JSON does not allow a trailing comma
            {"$ref":"gone.json"}                        | $ref 'gone.json' is not a file of the project
            {"$ref":"../../s.js"}                       | is not a file of the project
            {"$ref":"https://schemas.invalid/s.json"}   | 'https://schemas.invalid/s.json' is not a file of the project; nothing is fetched
            {"$ref":"classpath:draft-07/schema"}        | is not a file of the project
            {"$ref":"#/$defs/gone"}                     | $defs/gone
            {"$schema":"https://schemas.invalid/draft"} | is not a known draft
            {"pattern":"("}                             | s.json is not a valid schema
            """)
    void aBadSchemaIsAManifestError(String schema, String expected) {
        assertThatThrownBy(() -> Folders.manifest("channels:\n  c: { schema: s.json }", "s.json", schema))
                .hasMessageStartingWith("sluice.yaml:2:16: ")
                .hasMessageContaining(expected)
                .hasMessageNotContaining("Exception");
    }

    @Test
    void olderDraftsAreUnderstood() {
        try (TestProject project = TestProject.of(
                "channels: { c: { schema: { $schema: 'http://json-schema.org/draft-07/schema#', items: [{ type: string }] } } }")) {
            assertThat(project.publish("c", "[1]")).isInstanceOf(Refusal.class);
            assertThat(project.publish("c", "[\"a\", 1]")).isInstanceOf(Receipt.Accepted.class);
        }
    }

    @Test
    void aBadWhenShowsItsCaret() {
        assertThatThrownBy(() -> Folders.manifest(
                        "functions:\n  f: { file: f.js, trigger: after-publish, channel: c, when: '@.a = 1' }",
                        "f.js",
                        PASS))
                .hasMessageStartingWith("sluice.yaml:2:62: 'when' is not an RFC 9535 filter: write ==")
                .hasMessageEndingWith("\n  @.a = 1\n      ^");
    }
}
