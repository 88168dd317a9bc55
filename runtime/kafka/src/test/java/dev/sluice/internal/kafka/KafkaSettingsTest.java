package dev.sluice.internal.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.testing.Folders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KafkaSettingsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            url: 'kafka://k/orders', topic: t, group: g                           | must list brokers and nothing else
            url: 'kafka://k:70000', topic: t, group: g                            | must list brokers and nothing else
            url: 'kafka://a,,b', topic: t, group: g                               | must list brokers and nothing else
            url: 'kafka://me:hunter2@k', topic: t, group: g                       | must not hold credentials
            url: 'kafka://k', topic: t                                            | group
            url: 'kafka://k', topic: t, group: ' '                                | 'group' must not be empty
            url: 'kafka://k', topic: 'orders.*', group: g                         | 'topic' must be a name
            url: 'kafka://k', topic: '..', group: g                               | 'topic' must be a name
            url: 'kafka://k', topic: t, group: g, start: yesterday                | 'start' must be earliest, latest or a time
            url: 'kafka://k', topic: t, group: g, sessionTimeout: 1h              | from 1s to 30m
            url: 'kafka://k', topic: t, group: g, password: hunter2               | username
            url: 'kafka://k', topic: t, group: g, tls: {}                         | needs a url that begins with kafkas://
            url: 'kafkas://k', topic: t, group: g, tls: {ca: "not\\nPEM"}         | 'ca' must hold certificates in PEM
            url: 'kafkas://k', topic: t, group: g, tls: {key: "a\\nb"}            | cert
            url: 'kafkas://k', topic: t, group: g, tls: {cert: '${C}', key: "a\\nb"} | PKCS #8
            """)
    void refusesASource(String entries, String problem) {
        assertThatThrownBy(() -> TestSettings.source(entries))
                .isInstanceOf(ProjectException.class)
                .hasMessageContainingAll("sluice.yaml:1", problem)
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void refusesASinksTopicThatNoChannelCouldMakeValid() {
        assertThatThrownBy(() -> TestSettings.sink("url: 'kafka://k', topic: 'site/{channel}'"))
                .hasMessageContaining("'topic' must be up to 249");
    }

    @Test
    void readsAddressesAndTimes() {
        KafkaSourceSettings read = KafkaSourceSettings.read(TestSettings.source(
                "url: 'kafkas://One_1, [::1]:9093/', topic: [a, b], group: g, start: 2026-01-31T01:00:00+01:00"));
        assertThat(read.connection().properties())
                .containsEntry("bootstrap.servers", "one_1:9092,[::1]:9093")
                .containsEntry("security.protocol", "SSL");
        assertThat(read.topics()).containsExactly("a", "b");
        assertThat(read.start()).isEqualTo("2026-01-31T00:00:00Z");
    }

    @Test
    void secretsNeedNotBeKnownToCheckAProject() {
        Manifest manifest = Folders.manifest("""
                sources:
                  in: { url: "kafkas://${A}", topic: "${B}", group: "${C}", channel: c, username: "${D}", password: "${E}", tls: { ca: "${F}" } }
                sinks:
                  out: { url: "kafkas://${A}", topic: "${B}", channel: c }
                """);
        assertThat(manifest.routing().all()).hasSize(2);
    }

    @Test
    void aSinkThatFeedsItsOwnSourceIsRefused() {
        String manifest = """
                sources:
                  in: { url: "kafka://a,b", topic: orders, group: g, channel: orders }
                sinks:
                  out: { url: "kafka://%s", topic: "{channel}", channel: orders }
                """;
        assertThatThrownBy(() -> Folders.manifest(manifest.formatted("b:9092"))).hasMessageContaining("loop");
        assertThat(Folders.manifest(manifest.formatted("c")).routing().all()).hasSize(2);
    }
}
