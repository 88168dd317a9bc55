package dev.sluice.internal.relay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.internal.manifest.ConnectorValues;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.SourceSpec;
import dev.sluice.testing.Folders;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How sources and sinks are read. */
class RoutingTest {
    private static Manifest read(String entries) {
        return Folders.manifest(
                "{ " + entries.replace("FAKE", "url: 'fake://a'").replace("HOOK", "url: 'https://h/'") + " }",
                "f.js",
                "",
                "ca.pem",
                "trust me");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            sources: { s: { channel: c } }                             | 's' needs 'url'
            sources: { s: { url: 'amqp://u:pw@h', channel: c } }       | 'url' must begin with
            sources: { s: { FAKE } }                                   | 's' needs 'channel'
            sources: { s: { FAKE, channel: c.* } }                     | may not contain '*'
            sources: { s: { FAKE, channel: 'c.{channel}' } }           | only {topic} is filled in
            sources: { s: { FAKE, channel: '${C}' } }                  | can take vars but no secrets
            sources: { s: { FAKE, channel: c, topic: '${' } }          | with no name
            sources: { s: { FAKE, channel: c, decod: json } }          | did you mean 'decode'
            sources: { s: { FAKE, channel: c, decode: xml } }          | 'decode' cannot be 'xml'
            sources: { s: { FAKE, channel: c, ca: no.pem } }           | no.pem: no such file
            sources: { s: { FAKE, channel: c, concurrency: 0 } }       | from 1 to 4096
            sources: { s: { HOOK, channel: c } }                       | a webhook cannot be a source
            sources: { s: { FAKE, channel: c, store: false } }         | no sink takes 'c'
            sinks: { k: { FAKE, channel: [] } }                        | at least one name
            sinks: { k: { FAKE, channel: c, when: '@.a >' } }          | not an RFC 9535 filter
            sinks: { k: { FAKE, channel: c, topic: '{topic}' } }       | only {channel} is filled in
            sinks: { k: { HOOK, channel: c, topic: t } }               | unknown key 'topic'
            sinks: { k: { HOOK, channel: c, secret: whsec_abcd } }     | the name of a secret, not its value
            sinks: { k: { HOOK, channel: c, batch: 5, encode: cbor } } | a batch is a JSON array
            sinks: { k: { HOOK, channel: c, headers: { 'a b': c } } }  | HTTP does not allow
            sinks: { k: { url: 'https://h:0', channel: c } }           | from 1 to 65535
            sinks: { 'a/b': { HOOK, channel: c } }                     | up to 64 ASCII letters
            sources: { s: { FAKE, channel: 'c.{topic}', store: false } }, functions: { f: { file: f.js, trigger: after-publish, channel: c.x.* } } | 'f' would never run
            sources: { s: { FAKE, channel: c, store: false } }, channels: { c: { retention: 1d } } | no history for its 'retention'
            sources: { s: { FAKE, topic: 'p/#', channel: 'c.{topic}' } }, sinks: { k: { FAKE, channel: c.*, topic: 'p/{channel}' } } | sink 'k' and source 's' feed each other
            sources: { s: { FAKE, topic: a, channel: b }, t: { FAKE, topic: c, channel: d } }, sinks: { k: { FAKE, channel: b, topic: c }, l: { FAKE, channel: d, topic: a } } | and sink 'l' and
            """)
    void refusesWithThePlaceAndTheCause(String entries, String problem) {
        assertThatThrownBy(() -> read(entries))
                .hasMessageStartingWith("sluice.yaml:1:")
                .hasMessageContaining(problem)
                .hasMessageNotContaining("pw@");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sources: { s: { FAKE, topic: t, channel: c } }, sinks: { k: { FAKE, channel: c, topic: t, when: '!@.seen' } }",
                "sources: { s: { FAKE, topic: t, channel: c } }, sinks: { k: { url: 'fake://b', channel: c, topic: t } }",
                "sources: { s: { FAKE, topic: 'c/#', channel: back } }, sinks: { k: { FAKE, channel: '*', topic: '{channel}' } }"
            })
    void aWayBackThatEndsIsNoLoop(String entries) {
        assertThat(read(entries).routing().all()).hasSize(2);
    }

    @Test
    void aNameIsAVarOrElseASecret() {
        SourceSpec source =
                read("vars: { A: one }, sources: { s: { url: 'fake://u:${B}@${A}/x', channel: '${A}', topic: ['$${A}', '${B}'], ca: ca.pem } }")
                        .routing()
                        .sources()
                        .getFirst();

        assertThat(source.channel()).isEqualTo("one");
        assertThat(source.values().secretNames()).containsExactly("B");
        assertThat(source.values().text("url")).isEmpty();
        assertThat(source.values().address()).isEqualTo("fake://one");
        ConnectorValues resolved = source.resolve(Map.of("A", "hidden by the var", "B", "$1${A}"));
        assertThat(resolved.text("url")).hasValue("fake://u:$1${A}@one/x");
        assertThat(resolved.texts("topic")).containsExactly("${A}", "$1${A}");
        assertThat(resolved.content("ca")).hasValue("trust me");
    }
}
