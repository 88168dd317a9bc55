package dev.sluice.internal.mqtt;

import static dev.sluice.testing.Futures.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.connector.SendResult;
import dev.sluice.internal.connector.SinkClient;
import dev.sluice.internal.connector.SinkRecord;
import dev.sluice.internal.mqtt.MqttBroker.Version;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Relay;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.vertx.mqtt.messages.MqttPublishMessage;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class MqttSinkTest {
    private final Reports reports = new Reports();

    @TempDir
    Path folder;

    private SinkClient start(int port, Version version, boolean retain) {
        return MqttSink.start(Reports.broker(port, version, 30), "uplink", retain, reports);
    }

    private static SinkRecord record(String topic, String payload) {
        return new SinkRecord("id", "channel", topic, null, payload.getBytes(UTF_8), Map.of("sluice-id", "7"));
    }

    @ParameterizedTest
    @EnumSource(names = {"V5", "V3"})
    void fullBatchesArriveInOrder(Version version) throws Exception {
        try (Mosquitto broker = new Mosquitto(folder, "max_queued_messages 0");
                Device device = new Device(broker).subscribe("out/#");
                SinkClient sink = start(broker.port(), version, false)) {
            List<String> texts = IntStream.range(0, sink.maxBatch())
                    .mapToObj(Integer::toString)
                    .toList();
            for (String topic : List.of("out/a", "out/b")) {
                assertThat(await(sink.send(
                                texts.stream().map(text -> record(topic, text)).toList())))
                        .hasSameSizeAs(texts)
                        .containsOnly(SendResult.SENT);
                assertThat(device.next(texts.size()))
                        .isEqualTo(
                                texts.stream().map(text -> topic + " " + text).toList());
            }
        }
    }

    @Test
    void aMessageCanBeRetainedAndCarriesItsHeaders() throws Exception {
        try (Mosquitto broker = new Mosquitto(folder);
                SinkClient sink = start(broker.port(), Version.EITHER, true)) {
            assertThat(await(sink.send(List.of(record("a", "x".repeat(1 << 20))))))
                    .containsExactly(SendResult.SENT);

            MqttPublishMessage message = new Device(broker).subscribe("a").next();
            assertThat(message.payload().length()).isEqualTo(1 << 20);
            assertThat(message.properties()
                            .getProperty(MqttProperties.USER_PROPERTY)
                            .value())
                    .isEqualTo(List.of(new MqttProperties.StringPair("sluice-id", "7")));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"max_packet_size 500", "message_size_limit 500"})
    void whatCanNeverBeSentIsRefusedAndTheRestGoes(String limit) throws Exception {
        try (Mosquitto broker = new Mosquitto(folder, limit);
                Device device = new Device(broker).subscribe("#");
                SinkClient sink = start(broker.port(), Version.V5, false)) {
            List<SendResult> results = await(sink.send(List.of(
                    record("a/+", "1"), record("a\u0085", "2"), record("a", "3".repeat(501)), record("a", "4"))));

            assertThat(results.get(0))
                    .isEqualTo(new SendResult.Refused("the topic 'a/+' has + or #, which are only for subscribing"));
            assertThat(results.subList(1, 3)).hasOnlyElementsOfType(SendResult.Refused.class);
            assertThat(results.get(3)).isEqualTo(SendResult.SENT);
            assertThat(device.next(1)).containsExactly("a 4");
        }
    }

    @Test
    void aForbiddenTopicIsRetriedWithoutRepeatingWhatIsBehindIt() throws Exception {
        Path rules = Folders.write(folder.resolve("acl"), "topic readwrite open\n");
        try (Mosquitto broker = new Mosquitto(folder, "acl_file " + rules);
                Device device = new Device(broker).subscribe("open");
                SinkClient sink = start(broker.port(), Version.V5, false)) {
            for (int attempt = 0; attempt < 3; attempt++) {
                assertThat(await(sink.send(List.of(record("shut", "1"), record("open", "2"))))
                                .getFirst())
                        .isEqualTo(new SendResult.Retry("the broker refused a message to 'shut': not authorized"));
            }
            await(sink.send(List.of(record("open", "3"))));
            assertThat(device.next(2)).containsExactly("open 2", "open 3");
        }
    }

    @Test
    void whatIsNotAcknowledgedIsRetriedAndABatchWaitsForTheBroker() throws Exception {
        try (Mosquitto broker = new Mosquitto(folder);
                Relay relay = new Relay(broker.port());
                SinkClient sink = start(relay.port(), Version.V5, false)) {
            reports.awaitConnected();
            var _ = relay.loseReplyTo("doubtful");
            assertThat(await(sink.send(List.of(record("a", "doubtful")))))
                    .singleElement()
                    .isInstanceOf(SendResult.Retry.class);

            broker.kill();
            CompletableFuture<List<SendResult>> waiting = sink.send(List.of(record("a", "1"), record("a", "2")));
            broker.start();
            assertThat(await(waiting)).containsExactly(SendResult.SENT, SendResult.SENT);
        }
    }
}
