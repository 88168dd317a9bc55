package dev.sluice.internal.kafka;

import static dev.sluice.internal.kafka.TestTopic.numbers;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.connector.SendResult;
import dev.sluice.internal.connector.SinkClient;
import dev.sluice.internal.connector.SinkRecord;
import dev.sluice.testing.Futures;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Execution(ExecutionMode.CONCURRENT)
class KafkaSinkTest {
    private final TestTopic topic = new TestTopic();
    private final TestNode node = new TestNode();

    private SinkClient open(String more) {
        return node.sink("url: '%s', topic: '{channel}'%s".formatted(TestTopic.URL, more));
    }

    static SinkRecord record(String topic, String key, String value) {
        return new SinkRecord(
                "id",
                "a.b",
                topic,
                key == null ? null : key.getBytes(UTF_8),
                value.getBytes(UTF_8),
                Map.of("née", "é"));
    }

    @Test
    void keepsTheOrderOfEachKeyAndOfAChannelWithNone() {
        topic.create(4);
        List<SinkRecord> batch = new ArrayList<>();
        for (String number : numbers(0, 400)) {
            batch.add(record(topic.name, "k" + batch.size() % 20, number));
            // Large enough to fill several of the producer's batches.
            batch.add(record(topic.name, null, number + " ".repeat(2000)));
        }
        try (SinkClient sink = open("")) {
            assertThat(Futures.await(sink.send(batch))).hasSize(800).containsOnly(SendResult.SENT);
        }
        var byKey = topic.records().stream().collect(Collectors.groupingBy(record -> String.valueOf(record.key())));
        assertThat(byKey.get("null")).hasSize(400);
        assertThat(byKey.values()).hasSize(11).allSatisfy(records -> {
            assertThat(records)
                    .extracting(ConsumerRecord::partition)
                    .containsOnly(records.getFirst().partition());
            assertThat(records)
                    .extracting(record -> Integer.parseInt(record.value().strip()))
                    .isSorted();
            assertThat(records.getFirst().headers().lastHeader("née").value()).isEqualTo("é".getBytes(UTF_8));
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "snappy", "lz4", "zstd"})
    void compresses(String compression) {
        // It fits only if it is compressed.
        topic.create(1, Map.of("max.message.bytes", "2000"));
        try (SinkClient sink = open(", compression: " + compression)) {
            assertThat(Futures.await(sink.send(List.of(record(topic.name, null, "x".repeat(10_000))))))
                    .containsExactly(SendResult.SENT);
        }
        assertThat(topic.values()).containsExactly("x".repeat(10_000));
    }

    @Test
    void aRecordThatIsRefusedTakesNoOtherWithIt() {
        topic.create(1, Map.of("max.message.bytes", "2000", "cleanup.policy", "compact"));
        List<SinkRecord> batch = List.of(
                record(topic.name, "a", "0"),
                record(topic.name, "b", "x".repeat(3000)),
                record(topic.name, "c", "1"),
                record(topic.name, null, "a compacted topic needs a key"),
                record("no spaces", "d", "x"),
                record(topic.name, "e", "2"));
        try (SinkClient sink = open("")) {
            assertThat(Futures.await(sink.send(batch)))
                    .extracting(
                            result -> result instanceof SendResult.Refused(String error) ? error : result.toString())
                    .satisfiesExactly(
                            result -> assertThat(result).startsWith("Sent"),
                            result -> assertThat(result).contains("larger than"),
                            result -> assertThat(result).startsWith("Sent"),
                            result -> assertThat(result).contains("without key"),
                            result -> assertThat(result).contains("'no spaces' cannot be a topic"),
                            result -> assertThat(result).startsWith("Sent"));
        }
        assertThat(topic.values()).isEqualTo(numbers(0, 3));
    }

    @Test
    void stopsAtAMissingTopicAndGoesOnOnceItIsThere() {
        topic.create(1);
        TestTopic missing = new TestTopic();
        List<SinkRecord> batch =
                List.of(record(topic.name, null, "0"), record(missing.name, null, "1"), record(topic.name, null, "2"));
        try (SinkClient sink = open("")) {
            List<SendResult> results = Futures.await(sink.send(batch));
            assertThat(results).hasSize(2).startsWith(SendResult.SENT);
            assertThat(results.getLast())
                    .isInstanceOfSatisfying(
                            SendResult.Retry.class,
                            retry -> assertThat(retry.error()).contains(missing.name));
            missing.create(1);
            assertThat(Futures.await(sink.send(batch.subList(1, 3)))).containsExactly(SendResult.SENT, SendResult.SENT);
        }
        assertThat(topic.values()).containsExactly("0", "2");
        assertThat(missing.values()).containsExactly("1");
    }
}
