package dev.sluice.internal.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.internal.manifest.Manifest;
import dev.sluice.testing.Folders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MqttManifestTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            url: 'mqtt://h'                                         | needs 'topic'
            url: 'mqtt://u:hidden@h/path', topic: a                 | with no path or query
            url: 'mqtt://h:70000', topic: a                         | from 1 to 65535
            url: 'mqtt://u:hidden%@h', topic: a                     | must be written as %25
            url: 'mqtt://h', topic: []                              | at least one topic
            url: 'mqtt://h', topic: 'a/#/b'                         | # only as the whole of its last level
            url: 'mqtt://h', topic: a+                              | + only as a whole level
            url: 'mqtt://h', topic: $share/g                        | like $share/GROUP/TOPIC
            url: 'mqtt://h', topic: [$share/g/a, b]                 | or none does
            url: 'mqtt://h', topic: [a/+, +/b]                      | 'a/+' and '+/b' overlap
            url: 'mqtt://h', topic: '${TOPIC}'                      | vars but no secrets
            url: 'mqtt://h', topic: a, version: 4                   | 'version' cannot be '4'
            url: 'mqtt://h', topic: a, keepAlive: 500ms             | from 1s to 18h
            url: 'mqtt://h', topic: a, password: hidden             | needs a 'username'
            url: 'mqtt://u@h', topic: a, username: v                | also given in 'url'
            url: 'mqtt://h', topic: a, tls: {}                      | begins with mqtts://
            url: 'mqtts://h', topic: a, tls: { ca: junk.pem }       | certificates in PEM form
            url: 'mqtts://h', topic: a, tls: { key: '${KEY}' }      | needs 'cert'
            url: 'mqtts://h', topic: a, tls: { cert: '${C}', key: junk.pem } | a private key in PEM form
            url: 'mqtt://h', topic: a, store: false                 | keeps its own log
            """)
    void aFaultySourceIsRefusedWithItsPlace(String keys, String problem) {
        assertThatThrownBy(() -> Folders.manifest("sources: { s: { channel: c, " + keys + " } }", "junk.pem", "junk"))
                .hasMessageStartingWith("sluice.yaml:1:")
                .hasMessageContaining(problem)
                .hasMessageNotContaining("hidden");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            mqtt://edge_1                 | edge_1:1883 |     |
            mqtts://Edge/                 | edge:8883   |     |
            mqtt://[::1]:1884             | [::1]:1884  |     |
            mqtt://a%40b:p+w/@:%25@h:1884 | h:1884      | a@b | p+w/@:%
            """)
    void addressesAreRead(String url, String place, String username, String password) {
        Manifest manifest = Folders.manifest("sinks: { s: { url: '" + url + "', channel: c, topic: t } }");
        MqttBroker broker =
                MqttBroker.read(manifest.routing().sinks().getFirst().values()).orElseThrow();

        assertThat(broker).hasToString(place);
        assertThat(broker.username()).isEqualTo(username);
        assertThat(broker.password()).isEqualTo(password);
    }

    @Test
    void aSinkCannotSendToAWildcard() {
        assertThatThrownBy(() -> Folders.manifest("sinks: { s: { url: 'mqtt://h', channel: c, topic: 'a/#' } }"))
                .hasMessageContaining("'topic' has + or #");
    }

    @Test
    void aLoopThroughOneBrokerIsRefused() {
        String manifest = """
                sources: { in: { url: 'mqtt://localhost', topic: 'plant/#', channel: readings.all } }
                sinks: { out: { url: '%s', channel: readings.*, topic: '%s/{channel}' } }
                """;
        assertThatThrownBy(() -> Folders.manifest(manifest.formatted("mqtt://127.0.0.1:1883", "plant")))
                .hasMessageContaining("feed each other in a loop");
        assertThat(Folders.manifest(manifest.formatted("mqtt://127.0.0.1:1884", "plant"))
                        .routing()
                        .all())
                .hasSize(2);
        assertThat(Folders.manifest(manifest.formatted("mqtt://127.0.0.1:1883", "site1"))
                        .routing()
                        .all())
                .hasSize(2);
    }
}
