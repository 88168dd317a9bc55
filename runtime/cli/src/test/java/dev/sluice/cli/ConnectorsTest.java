package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import dev.sluice.testing.Cli;
import dev.sluice.testing.FakeBroker;
import dev.sluice.testing.Folders;
import dev.sluice.testing.LogCapture;
import dev.sluice.testing.RedisProcess;
import dev.sluice.testing.TestServer;
import dev.sluice.testing.Waiting;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Sources and sinks under {@code test}, and on several nodes. */
class ConnectorsTest {
    @TempDir
    Path folder;

    @Test
    void aCaseInjectsARecordAndExpectsWhatSinksWouldSend() {
        FakeBroker broker = new FakeBroker();
        Folders.project(
                folder,
                """
                functions: { tag: { file: tag.js, trigger: before-publish, channel: in.* } }
                sources: { plant: { url: "URL", topic: "plant/#", channel: "in.{topic}", decode: cbor } }
                sinks:
                  up: { url: "URL", channel: in.*, topic: "${SITE}/{channel}", when: "@.t > 50" }
                  raw: { url: "${HOOK}", channel: raw, encode: base64 }
                """.replace("URL", broker.url),
                "tag.js",
                "export default (r) => { r.message.unit = JSON.parse(r.params.meta).headers.unit; return r.ok(); }",
                "a.test.yaml",
                """
                cases:
                  - source: plant
                    topic: plant/a
                    key: k
                    headers: { unit: C }
                    message: { t: 90 }
                    given: { secrets: { SITE: north } }
                    expect:
                      channel: in.plant.a
                      sent: [{ sink: up, topic: north/in/plant/a, key: k, message: { t: 90, unit: C } }]
                  - steps:
                      - { source: plant, topic: plant/a, base64: oWF0AQ==, expect: { message: { t: 1 } } }
                      - { source: plant, topic: plant/a, text: nonsense, expect: { error: not CBOR } }
                    expect: { sent: [] }
                  - { name: unexpected, channel: in.b, message: { t: 60 }, params: { meta: '{"headers":{}}' }, expect: { sent: [] } }
                  - { name: unsendable, channel: raw, message: 1, expect: { outcome: passed } }
                """);

        assertThat(Cli.run("", "test", folder).out())
                .contains("sent: did not expect sink 'up' to send: {\"t\":60}", "sink 'raw' would make a dead letter")
                .endsWith("2 passed, 2 failed\n");
        assertThat(Cli.run("", "check", folder).out()).contains(": ok");
        assertThat(broker.events).isEmpty();
    }

    @Test
    void oneNodeAtATimeRunsASinkAndTheNextGoesOnFromItsPlace() {
        FakeBroker broker = new FakeBroker();
        Path project = Folders.project(
                folder.resolve("project"), "sinks: { up: { url: '%s', channel: out } }".formatted(broker.url));
        List<String> messages =
                IntStream.range(0, 40).mapToObj(Integer::toString).toList();
        try (LogCapture log = new LogCapture(Level.INFO);
                RedisProcess redis = new RedisProcess(folder);
                TestServer first =
                        new TestServer(TestServer.settings(project, folder).backend(redis.url()))) {
            Waiting.until(() -> !broker.events.isEmpty());
            try (TestServer second =
                    new TestServer(TestServer.settings(project, folder).backend(redis.url()))) {
                second.client.getUntil("/healthz", "standby");
                messages.subList(0, 20).forEach(message -> second.client.accepted("out", message));
                broker.payloads(20);
                assertThat(Cli.run(
                                        Map.of("SLUICE_ADMIN_TOKEN", second.server.adminToken()),
                                        new byte[0],
                                        "connectors",
                                        "--url",
                                        second.client.url())
                                .out())
                        .containsPattern("up +sink +" + broker.url + " +standby");

                first.close();
                messages.subList(20, 40).forEach(message -> second.client.accepted("out", message));

                assertThat(broker.payloads(40)).isEqualTo(messages);

                assertThat(broker.events).containsExactly("open up", "close up", "open up");
                assertThat(log.lines())
                        .filteredOn(line -> line.contains("'up'"))
                        .containsExactly("The sink 'up' is running", "The sink 'up' is running");
            }
        }
    }
}
